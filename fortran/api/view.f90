!> A caller's array with any strides, as both the C functions and the Fortran module describe it.
module pfaffian_view
   use, intrinsic :: iso_c_binding, only: c_int, c_int64_t, c_intptr_t, c_ptr, c_null_ptr, c_associated
   use pfaffian_arguments, only: outcome
   use pfaffian_base, only: pf_inaccurate, pf_lower, pf_negate, has_results
   use pfaffian_updater_block, only: after
   implicit none
   private
   public :: is_valid, has_shape, is_by_rows, transposed, place, distance, letter_code, is_letter, layout_for, status_of

   !> count matrices. Their rows lie down bytes apart, their columns across, and the matrices next.
   !> A negative size marks arguments that make no array.
   type, bind(c), public :: view
      type(c_ptr) :: start = c_null_ptr
      integer(c_int64_t) :: rows = 0, columns = 1, count = 1, down = 0, across = 0, next = 0
   end type view

contains

   pure logical function is_valid(a)
      type(view), intent(in) :: a

      is_valid = min(a%rows, a%columns, a%count) >= 0 .and. max(a%rows, a%columns) < huge(0_c_int)
      is_valid = is_valid .and. (c_associated(a%start) .or. min(a%rows, a%columns, a%count) == 0)
   end function is_valid

   pure logical function has_shape(a, rows, columns)
      type(view), intent(in) :: a
      integer(c_int64_t), intent(in) :: rows, columns

      has_shape = is_valid(a) .and. a%rows == rows .and. a%columns == columns
   end function has_shape

   pure logical function is_by_rows(a)
      type(view), intent(in) :: a

      is_by_rows = abs(a%across) < abs(a%down)
   end function is_by_rows

   pure type(view) function transposed(a)
      type(view), intent(in) :: a

      transposed = view(a%start, a%columns, a%rows, a%count, a%across, a%down, a%next)
   end function transposed

   !> The address of the entry (i, j) of matrix k.
   pure type(c_ptr) function place(a, i, j, k)
      type(view), intent(in) :: a
      integer(c_int64_t), intent(in) :: i, j, k

      place = after(a%start, (i - 1)*a%down + (j - 1)*a%across + (k - 1)*a%next)
   end function place

   pure integer(c_int64_t) function distance(from, to)
      type(c_ptr), intent(in) :: from, to

      distance = transfer(to, 0_c_intptr_t) - transfer(from, 0_c_intptr_t)
   end function distance

   !> uplo crosses from C as a number, because gfortran 12 passes a character by value wrongly.
   pure integer(c_int) function letter_code(uplo, default)
      character(1), intent(in), optional :: uplo
      character(1), intent(in) :: default

      letter_code = iachar(default)
      if (present(uplo)) letter_code = iachar(uplo)
   end function letter_code

   !> Whether uplo is this capital letter, or the small one.
   pure logical function is_letter(uplo, letter)
      integer(c_int), intent(in) :: uplo
      character(1), intent(in) :: letter

      is_letter = uplo == iachar(letter) .or. uplo == iachar(letter) + 32
   end function is_letter

   !> The layout of a matrix whose triangle uplo is read; negative for a letter that names none.
   !>
   !> by_rows  whether the library sees its transpose
   pure integer function layout_for(uplo, by_rows) result(layout)
      integer(c_int), intent(in) :: uplo
      logical, intent(in) :: by_rows

      layout = -1
      if (is_letter(uplo, "L")) layout = merge(0, pf_lower, by_rows)
      if (is_letter(uplo, "U") .or. is_letter(uplo, "A")) layout = merge(pf_lower, 0, by_rows) + pf_negate
   end function layout_for

   pure integer function status_of(found)
      type(outcome), intent(in) :: found

      status_of = merge(pf_inaccurate, found%status, found%worst_error /= 0 .and. has_results(found%status))
   end function status_of

end module pfaffian_view
