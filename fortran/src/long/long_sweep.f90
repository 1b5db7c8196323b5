!> One elimination of a matrix in any arithmetic. A dense matrix is a single front, and a band is a chain of them.
module pfaffian_long_sweep
   use, intrinsic :: iso_fortran_env, only: dp => real64, int64
   use pfaffian_arithmetic, only: arithmetic, convert, digit_bits, long_matrix
   use pfaffian_base, only: pf_success, allocation, pf_no_memory
   use pfaffian_pattern, only: pattern
   use pfaffian_plan, only: fits_in_memory
   use pfaffian_long_front, only: long_front, incoming, start_product, open_front, add_incoming, current_product, &
                                     negate_rows, product_column => product, form_panel, add, addend
   use pfaffian_long_inverse, only: solve_by_panels, invert_by_panels
   use pfaffian_product_z, only: scaled_product, undefined
   use pfaffian_traversal, only: front_tree, front_rows, traverse, eliminate_complete_rows
   use pfaffian_wanted_entries, only: wanted_entries, take_right_hand_sides, round_solutions, round_at_places
   implicit none
   private
   public :: sweep, convert_own_rows, add_remainder

   !> A matrix whose entries are known exactly, in its order of elimination. Entries count from 1 here.
   type, public :: exact_matrix
      type(pattern), pointer :: rows => null()
      type(front_tree), pointer :: fronts => null()
      !> 1 if it is real, and 2 if it is complex.
      integer :: parts = 1
      !> values(part, entry, :) add up to a part of an entry.
      real(dp), pointer, contiguous :: values(:, :, :) => null()
      !> If associated, those values are digits instead, and values(part, entry, k) counts
      !> 2**(powers(part, entry) + (k - 1)*digit_bits) times.
      integer(int64), pointer, contiguous :: powers(:, :) => null()
      !> If associated, as for a sparse_matrix.
      integer, pointer, contiguous :: shifts(:) => null()
      !> If associated, the entries modulo the prime of the arithmetic, in place of all values.
      integer(int64), pointer, contiguous :: residues(:) => null()
      !> Whether its Pfaffian is known not to be zero.
      logical :: is_regular = .false.
      !> If associated, more than the Pfaffian is wanted.
      type(wanted_entries), pointer :: wanted => null()
   end type exact_matrix

   type, public :: sweep_result
      type(arithmetic) :: numbers
      !> The Pfaffian in that arithmetic, part by part, if the matrix has no shifts.
      integer(int64), allocatable :: words(:, :)
      type(scaled_product) :: rounded = scaled_product(0, 0)
      !> The results that were wanted beside it, unless it is zero. Those of residues stay in their words.
      type(scaled_product), allocatable :: entries(:)
      integer(int64), allocatable :: entry_words(:, :, :)
      !> What each front handed on, if that was wanted.
      type(front_rows), allocatable :: history(:)
      type(long_matrix), allocatable :: remainders(:)
      !> How many real ones it took.
      real(dp) :: multiplications = 0
   end type sweep_result

   type, extends(long_front), public :: exact_front
      type(exact_matrix) :: matrix
      type(long_matrix), allocatable :: remainders(:), panels(:)
   contains
      procedure :: assemble
      procedure :: hand_on
   end type exact_front

contains

   !> numbers  the arithmetic, whose noise moves on
   subroutine sweep(matrix, numbers, found, status)
      type(exact_matrix), intent(in) :: matrix
      type(arithmetic), intent(inout) :: numbers
      type(sweep_result), intent(out) :: found
      integer, intent(out) :: status
      type(exact_front), target :: f
      type(pattern), pointer :: places
      integer :: sign

      f%matrix = matrix
      allocate (f%remainders(size(matrix%fronts%ends)), found%words(numbers%words, matrix%parts), stat=status)
      status = allocation(status)
      if (status == pf_success) call start_product(f, numbers, matrix%parts, status)
      places => matrix%rows
      if (associated(matrix%wanted)) then
         if (allocated(matrix%wanted%is_singular)) then
            if (status == pf_success) call sweep_in_order(f, matrix%wanted%is_singular, found, status)
            numbers = f%numbers
            return
         end if
         if (associated(matrix%wanted%places)) places => matrix%wanted%places
         if (status == pf_success .and. matrix%fronts%spared == 0) call keep_factors(f, status)
      end if
      if (status == pf_success) call traverse(f, places, matrix%fronts, sign, status)
      if (status /= pf_success) return

      numbers = f%numbers
      found%numbers = numbers
      found%multiplications = f%multiplications
      found%words(:, :) = 0
      if (sign == 0) return
      if (sign < 0) call negate_rows(f, 1, 1, product_column)
      found%words(:, :) = f%a(:, 1, :, product_column)
      found%rounded = current_product(f)
      if (associated(matrix%shifts)) found%rounded%power = found%rounded%power - &
                                                           sum(int(matrix%shifts(:places%n - matrix%fronts%spared - 1), int64))
      if (.not. associated(matrix%wanted)) return
      if (associated(matrix%wanted%b)) call find_solutions(f, numbers, found, status)
      if (associated(matrix%wanted%places)) call find_entries(f, numbers, places, found, status)
      if (matrix%wanted%keeps_remainders) call move_alloc(f%history, found%history)
      if (matrix%wanted%keeps_remainders) call move_alloc(f%panels, found%remainders)
   end subroutine sweep

   !> For the leading Pfaffians. No pivot waits for rows outside its block, since more digits outlast any growth.
   subroutine sweep_in_order(f, is_singular, found, status)
      type(exact_front), intent(inout), target :: f
      logical, intent(in) :: is_singular(:)
      type(sweep_result), intent(inout) :: found
      integer, intent(out) :: status
      integer :: i, k

      f%m = f%matrix%rows%n
      f%last_row = f%m - 1
      allocate (f%rows(f%m), f%place(0:f%m - 1), found%entries(size(is_singular)), stat=status)
      status = allocation(status)
      if (status /= pf_success) return
      do i = 1, f%m
         f%rows(i) = i - 1
         f%place(i - 1) = i
      end do
      call f%assemble(status)
      found%entries(:) = scaled_product(0, 0)
      do k = 1, size(is_singular)
         if (is_singular(k) .or. status /= pf_success) cycle
         f%complete = 2*k
         f%inner = 2*k
         call eliminate_complete_rows(f, status)
         ! Only a residue may vanish. A run in which anything else does agrees with no other.
         found%rounded = merge(scaled_product(0, 0), undefined(), f%numbers%bits == 0)
         if (f%done == 2*k) found%rounded = current_product(f)
         if (f%is_exchanged_oddly) found%rounded%mantissa = -found%rounded%mantissa
         if (associated(f%matrix%shifts)) found%rounded%power = found%rounded%power - sum(int(f%matrix%shifts(:2*k - 1), int64))
         found%entries(k) = found%rounded
      end do
      found%numbers = f%numbers
      found%multiplications = f%multiplications
   end subroutine sweep_in_order

   subroutine keep_factors(f, status)
      type(exact_front), intent(inout) :: f
      integer, intent(out) :: status

      associate (fronts => f%matrix%fronts)
         allocate (f%history(size(fronts%ends)), f%panels(size(fronts%ends)), stat=status)
         status = allocation(status)
         if (.not. fits_in_memory(8*f%numbers%words*f%parts*(fronts%peak + fronts%factor_size), f%matrix%wanted%limits)) then
            status = pf_no_memory
         end if
      end associate
   end subroutine keep_factors

   subroutine find_solutions(f, numbers, found, status)
      type(exact_front), intent(in) :: f
      type(arithmetic), intent(inout) :: numbers
      type(sweep_result), intent(inout) :: found
      integer, intent(out) :: status
      type(long_matrix) :: x

      call take_right_hand_sides(f%matrix%wanted, numbers, f%matrix%shifts, x, status)
      if (status == pf_success) call solve_by_panels(numbers, f%history, f%panels, x, status)
      if (status == pf_success) call round_solutions(f%matrix%wanted, numbers, f%matrix%shifts, x, found%entries, status)
   end subroutine find_solutions

   !> Those of the inverse, or of the complement.
   subroutine find_entries(f, numbers, places, found, status)
      type(exact_front), intent(inout), target :: f
      type(arithmetic), intent(inout) :: numbers
      type(pattern), intent(in) :: places
      type(sweep_result), intent(inout) :: found
      integer, intent(out) :: status
      type(addend) :: none(0)
      integer :: i, e

      allocate (found%entry_words(numbers%words, f%parts, size(places%columns)), source=0_int64, stat=status)
      status = allocation(status)
      if (status /= pf_success) return
      if (allocated(f%history)) then
         call invert_by_panels(numbers, places, f%matrix%fronts, f%history, f%panels, found%entry_words, status)
      end if
      do i = places%n - f%matrix%fronts%spared, places%n - 2
         ! An entry that no sum has touched may still have been too small for two doubles, which only noise shows.
         call add(f, f%numbers, i + 2, f%m, none, i + 1)
         call negate_rows(f, i + 2, f%m, i + 1)
         do e = places%starts(i), places%starts(i + 1) - 1
            found%entry_words(:, :, e + 1) = f%a(:, places%columns(e) + 1, :, i + 1)
         end do
      end do
      if (status /= pf_success .or. associated(f%matrix%residues)) return
      call round_at_places(places, numbers, f%matrix%shifts, merge(1, -1, allocated(f%history)), found%entry_words, &
                           found%entries, status)
      if (allocated(found%entry_words)) deallocate (found%entry_words)
   end subroutine find_entries

   subroutine assemble(f, status)
      class(exact_front), intent(inout), target :: f
      integer, intent(inout) :: status
      integer :: c

      call open_front(f, status)
      if (status /= pf_success) return
      if (associated(f%matrix%residues)) then
         call copy_own_rows(f, f%matrix%rows)
      else
         call convert_own_rows(f, f%matrix%rows, status)
      end if
      do c = f%first_child, f%last_child
         call add_remainder(f, f%place, f%waiting(c)%rows, f%remainders(c)%a)
         f%remainders(c) = long_matrix()
      end do
   end subroutine assemble

   subroutine copy_own_rows(f, rows)
      class(exact_front), intent(inout), target :: f
      type(pattern), intent(in) :: rows
      integer :: row, j, e

      do row = f%first_row, f%last_row
         j = f%place(row)
         do e = rows%starts(row), rows%starts(row + 1) - 1
            if (rows%columns(e) > row) f%a(1, f%place(rows%columns(e)), 1, j) = f%matrix%residues(e + 1)
         end do
         if (j < f%m) call negate_rows(f, j + 1, f%m, j)
      end do
   end subroutine copy_own_rows

   !> Here and below, a row whose place is 0 is left out.
   subroutine convert_own_rows(f, rows, status)
      class(exact_front), intent(inout), target :: f
      type(pattern), intent(in) :: rows
      integer, intent(out) :: status
      real(dp), allocatable :: x(:)
      integer(int64), allocatable :: powers(:)
      integer :: row, i, j, e, part, k

      allocate (x(0:f%m), powers(0:f%m), stat=status)
      status = allocation(status)
      if (status /= pf_success) return
      do row = f%first_row, f%last_row
         j = f%place(row)
         if (j == f%m) cycle
         do k = 1, size(f%matrix%values, 3)
            do part = 1, f%parts
               x(j + 1:) = 0
               powers(j + 1:) = 0
               do e = rows%starts(row), rows%starts(row + 1) - 1
                  if (rows%columns(e) <= row) cycle
                  i = f%place(rows%columns(e))
                  x(i) = -f%matrix%values(part, e + 1, k)
                  if (associated(f%matrix%shifts)) powers(i) = f%matrix%shifts(row) + f%matrix%shifts(rows%columns(e))
                  if (associated(f%matrix%powers)) powers(i) = f%matrix%powers(part, e + 1) + (k - 1)*digit_bits
               end do
               call convert(f%numbers, f%m - j, x(j + 1), powers(j + 1), f%a(1, j + 1, part, merge(j, incoming, k == 1)))
            end do
            if (k > 1) call add_incoming(f, j)
         end do
      end do
   end subroutine convert_own_rows

   subroutine add_remainder(f, place, rows, a)
      class(long_front), intent(inout), target :: f
      integer, intent(in) :: place(0:*), rows(:)
      integer(int64), intent(in), contiguous :: a(:, :, :, :)
      integer :: i, j, part

      do j = 1, size(rows) - 1
         if (place(rows(j)) == 0) cycle
         f%a(:, place(rows(j)) + 1:, :, incoming) = 0
         do part = 1, f%parts
            do i = j + 1, size(rows)
               if (place(rows(i)) > 0) f%a(:, place(rows(i)), part, incoming) = a(:, i, part, j)
            end do
         end do
         call add_incoming(f, place(rows(j)))
      end do
   end subroutine add_remainder

   subroutine hand_on(f, status)
      class(exact_front), intent(inout), target :: f
      integer, intent(inout) :: status
      integer :: j

      ! Delayed residues are all zero among themselves, so each needs a partner among the other rows.
      f%is_singular = f%numbers%bits == 0 .and. f%complete - f%done > f%m - f%complete
      associate (kept => f%remainders(f%first_child), m => f%m - f%done)
         allocate (kept%a(f%numbers%words, m, f%parts, m), stat=status)
         status = allocation(status)
         if (status /= pf_success) return
         do j = 1, m - 1
            kept%a(:, j + 1:, :, j) = f%a(:, f%done + j + 1:, :, f%done + j)
         end do
         if (.not. allocated(f%history)) return
         if (f%matrix%wanted%keeps_remainders) then
            allocate (f%panels(f%number)%a, source=kept%a, stat=status)
            status = allocation(status)
         else
            call form_panel(f, f%panels(f%number), status)
         end if
      end associate
   end subroutine hand_on

end module pfaffian_long_sweep
