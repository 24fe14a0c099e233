from libc.stdint cimport int32_t, int64_t


cdef struct Rows:
    # complexes.chains.Boundary for compiled loops; indptr is NULL where all rows are equally wide.
    Py_ssize_t n, width
    const int32_t* faces
    const int64_t* indptr
    const double* coefficients


cdef inline Rows rows_of(boundary) except *:
    """The caller keeps the boundary alive."""
    cdef const int32_t[::1] faces = boundary.faces
    cdef const double[::1] coefficients = boundary.coefficients
    cdef const int64_t[::1] indptr = boundary.indptr
    cdef Rows rows
    rows.n, rows.width = boundary.n_cells, coefficients.shape[0]
    rows.faces, rows.coefficients = &faces[0], &coefficients[0]
    rows.indptr = NULL
    if boundary.indptr is not None:
        rows.indptr = &indptr[0]
    return rows


cdef inline const int32_t* faces_of(const Rows* rows, Py_ssize_t cell) noexcept nogil:
    return rows.faces + (cell * rows.width if rows.indptr == NULL else rows.indptr[cell])


cdef inline const double* coefficients_of(const Rows* rows, Py_ssize_t cell) noexcept nogil:
    return rows.coefficients + (0 if rows.indptr == NULL else rows.indptr[cell])


cdef inline Py_ssize_t width_of(const Rows* rows, Py_ssize_t cell) noexcept nogil:
    return rows.width if rows.indptr == NULL else rows.indptr[cell + 1] - rows.indptr[cell]
