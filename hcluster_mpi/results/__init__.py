"""One type for each kind of result, and its text, colours and notebook form."""
