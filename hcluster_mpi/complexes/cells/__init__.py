"""Each rank's cells as arrays: who owns them, their faces, and how they are found."""
