!> What is wanted of a sweep beside the Pfaffian, and how its results compare.
module pfaffian_wanted_entries
   use, intrinsic :: iso_fortran_env, only: dp => real64, int64
   use pfaffian_arguments, only: sparse_limits
   use pfaffian_arithmetic, only: arithmetic, long_matrix, convert, rounded
   use pfaffian_base, only: pf_success, allocation
   use pfaffian_pattern, only: pattern
   use pfaffian_product_z, only: scaled_product, distance
   implicit none
   private
   public :: first_listed, take_right_hand_sides, round_solutions, round_at_places, largest_distance

   !> The floor of the entry (i, j) of a result is 2**(rows(i) + columns(j)), rounded down, and so has any range.
   type, public :: entry_floors
      integer, allocatable :: rows(:), columns(:)
      logical :: is_skew = .false.
   end type entry_floors

   type, public :: wanted_entries
      !> If associated, the solutions for the right-hand sides b(part, row, column) are wanted, column after column.
      real(dp), pointer, contiguous :: b(:, :, :) => null()
      !> Otherwise the inverse is wanted at these places, which include those of the matrix, or else the Schur
      !> complement of the rows that the fronts spare. Results on or below the diagonal are zero.
      type(pattern), pointer :: places => null()
      !> If allocated, the leading Pfaffians of a single front are wanted instead. It marks those that are known to be zero.
      logical, allocatable :: is_singular(:)
      !> Whether the remainders of all fronts are wanted instead.
      logical :: keeps_remainders = .false.
      type(entry_floors) :: floors
      type(sparse_limits) :: limits
      !> The best results so far.
      type(scaled_product), allocatable :: found(:)
   end type wanted_entries

contains

   !> Results are listed column after column, and in column j from this row on.
   pure integer function first_listed(floors, j)
      type(entry_floors), intent(in) :: floors
      integer, intent(in) :: j

      first_listed = merge(j + 1, 1, floors%is_skew)
   end function first_listed

   !> shifts  those of the matrix
   !> x       as solve_by_panels takes it
   subroutine take_right_hand_sides(wanted, numbers, shifts, x, status)
      type(wanted_entries), intent(in) :: wanted
      type(arithmetic), intent(in) :: numbers
      integer, intent(in) :: shifts(:)
      type(long_matrix), intent(out) :: x
      integer, intent(out) :: status
      integer :: i, j, part

      allocate (x%a(numbers%words, size(wanted%b, 3), size(wanted%b, 1), -2:size(shifts) - 1), stat=status)
      status = allocation(status)
      if (status /= pf_success) return
      do j = 1, size(wanted%b, 3)
         associate (power => column_power(wanted%b(:, :, j), shifts))
            do i = 1, size(shifts)
               do part = 1, size(wanted%b, 1)
                  call convert(numbers, 1, wanted%b(part:part, i, j), [shifts(i) - power], x%a(:, j, part, i - 1))
               end do
            end do
         end associate
      end do
   end subroutine take_right_hand_sides

   !> Two doubles have little range, so this power of two is taken out of a right-hand side.
   pure integer(int64) function column_power(b, shifts) result(power)
      real(dp), intent(in) :: b(:, :)
      integer, intent(in) :: shifts(:)
      integer :: i

      power = -huge(0)
      do i = 1, size(shifts)
         if (any(b(:, i) /= 0)) power = max(power, exponent(maxval(abs(b(:, i)))) + int(shifts(i), int64))
      end do
   end function column_power

   subroutine round_solutions(wanted, numbers, shifts, x, found, status)
      type(wanted_entries), intent(in) :: wanted
      type(arithmetic), intent(in) :: numbers
      integer, intent(in) :: shifts(:)
      type(long_matrix), intent(in) :: x
      type(scaled_product), allocatable, intent(out) :: found(:)
      integer, intent(out) :: status
      integer(int64) :: e, power
      integer :: i, j

      allocate (found(size(shifts, kind=int64)*size(wanted%b, 3)), stat=status)
      status = allocation(status)
      e = 0
      if (status /= pf_success) return
      do j = 1, size(wanted%b, 3)
         power = column_power(wanted%b(:, :, j), shifts)
         do i = 1, size(shifts)
            e = e + 1
            found(e) = rounded(numbers, x%a(:, j, :, i - 1))
            found(e)%power = found(e)%power + power + shifts(i)
         end do
      end do
   end subroutine round_solutions

   !> entries  entries(:, :, e) is the entry e of the places, for the matrix with its shifts
   !> sign     with which those shifts are undone: 1 for an inverse, and -1 for a complement
   subroutine round_at_places(places, numbers, shifts, sign, entries, found, status)
      type(pattern), intent(in) :: places
      type(arithmetic), intent(in) :: numbers
      integer, intent(in) :: shifts(0:), sign
      integer(int64), intent(in) :: entries(:, :, :)
      type(scaled_product), allocatable, intent(out) :: found(:)
      integer, intent(out) :: status
      integer :: i, e

      allocate (found(size(entries, 3)), stat=status)
      status = allocation(status)
      if (status /= pf_success) return
      do i = 0, places%n - 1
         do e = places%starts(i) + 1, places%starts(i + 1)
            found(e) = rounded(numbers, entries(:, :, e))
            found(e)%power = found(e)%power + sign*(int(shifts(i), int64) + shifts(places%columns(e - 1)))
         end do
      end do
   end subroutine round_at_places

   !> The largest of |x - y| / max(|y|, its floor).
   pure real(dp) function largest_distance(floors, x, y) result(largest)
      type(entry_floors), intent(in) :: floors
      type(scaled_product), intent(in) :: x(:), y(:)
      integer(int64) :: e
      integer :: i, j

      largest = 0
      ! A complement is at the end of its list.
      e = size(x, kind=int64)
      do j = size(floors%columns), 1, -1
         do i = size(floors%rows), first_listed(floors, j), -1
            largest = max(largest, distance(x(e), y(e), int(floors%rows(i), int64) + floors%columns(j)))
            e = e - 1
         end do
      end do
   end function largest_distance

end module pfaffian_wanted_entries
