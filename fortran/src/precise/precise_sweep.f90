!> One elimination of a matrix in any arithmetic, front by front as in multifrontal.fypp.
!> A dense matrix is a single front, and a band is a chain of them.
module pfaffian_precise_sweep
   use, intrinsic :: iso_fortran_env, only: dp => real64, int64
   use pfaffian_arithmetic, only: arithmetic, convert
   use pfaffian_base, only: pf_success, allocation
   use pfaffian_front_rows, only: row_list, list_rows, border_of, rows_before
   use pfaffian_graph_fronts, only: is_odd
   use pfaffian_precise_front, only: precise_front, incoming, start_product, open_front, add_incoming, eliminate_front, &
                                     current_product, negate_rows, product_column => product
   use pfaffian_product_z, only: scaled_product, negate
   implicit none
   private
   public :: sweep

   !> A matrix as evaluate_sparse takes it, with its plan and the shifts of balance.
   type, public :: planned_matrix
      integer :: n = 0, parts = 1
      integer, pointer, contiguous :: starts(:) => null(), columns(:) => null(), shifts(:) => null()
      integer, pointer, contiguous :: ends(:) => null(), children(:) => null()
      !> values(part, 1 + entry, :) add up to a part of an entry; a large integer takes several doubles.
      real(dp), pointer, contiguous :: values(:, :, :) => null()
      !> Or else words(:, part, 1 + entry) is that part as a number of the arithmetic, and there are no shifts.
      integer(int64), pointer, contiguous :: words(:, :, :) => null()
   end type planned_matrix

   type :: remainder
      integer(int64), allocatable :: a(:, :, :, :)
   end type remainder

contains

   !> numbers          the arithmetic, whose noise moves on
   !> multiplications  how many real ones it took
   !> words            for a matrix given in words, the product in that form
   subroutine sweep(matrix, numbers, product, multiplications, status, words)
      type(planned_matrix), intent(in) :: matrix
      type(arithmetic), intent(inout) :: numbers
      type(scaled_product), intent(out) :: product
      real(dp), intent(out) :: multiplications
      integer, intent(out) :: status
      integer(int64), intent(out), optional :: words(numbers%words, matrix%parts)
      type(precise_front), target :: f
      type(remainder), allocatable :: waiting(:)
      type(row_list), allocatable :: lists(:)
      integer, allocatable :: place(:), rows(:), sequence(:)
      integer :: front, c, i, first, last, depth, m, complete, done, eliminated, border

      multiplications = 0
      if (present(words)) words = 0
      allocate (waiting(size(matrix%ends)), lists(size(matrix%ends)), place(0:matrix%n - 1), rows(matrix%n), &
                sequence(matrix%n), stat=status)
      status = allocation(status)
      if (status == pf_success) call start_product(f, numbers, matrix%parts, status)
      if (status /= pf_success) return
      place(:) = 0
      border = border_of(matrix%n, matrix%starts)
      last = -1
      depth = 0
      eliminated = 0
      do front = 1, size(matrix%ends)
         first = last + 1
         last = matrix%ends(front) - 1
         depth = depth - matrix%children(front)
         call list_rows(matrix%starts, matrix%columns, first, last, lists(depth + 1:depth + matrix%children(front)), place, &
                        rows, complete, m)
         call open_front(f, m, status)
         if (status == pf_success .and. present(words)) call copy_own_rows(f, matrix, first, last, place)
         if (status == pf_success .and. .not. present(words)) call add_own_rows(f, matrix, first, last, place, status)
         if (status /= pf_success) return
         do c = depth + 1, depth + matrix%children(front)
            call add_remainder(f, place, lists(c)%rows, waiting(c)%a)
            deallocate (waiting(c)%a, stat=status)
         end do
         do i = 1, m
            place(rows(i)) = 0
         end do

         call eliminate_front(f, rows, complete, rows_before(border, rows, complete, m), done, status)
         sequence(eliminated + 1:eliminated + done) = rows(:done)
         eliminated = eliminated + done
         if (status /= pf_success) return
         if (complete == m .and. (done < m .or. eliminated == matrix%n)) exit
         ! Delayed residues are all zero among themselves, so each needs a partner among the other rows.
         if (numbers%bits == 0 .and. complete - done > m - complete) exit
         depth = depth + 1
         call keep_remainder(f, rows(done + 1:m), complete - done, lists(depth), waiting(depth), status)
         if (status /= pf_success) return
      end do

      numbers = f%numbers
      multiplications = f%multiplications
      product%mantissa = 0
      if (eliminated < matrix%n) return
      if (present(words)) then
         if (is_odd(matrix%n, sequence)) call negate_rows(f, 1, 1, product_column)
         words = f%a(:, 1, :, product_column)
         return
      end if
      product = current_product(f)
      product%power = product%power - sum(int(matrix%shifts, int64))
      if (is_odd(matrix%n, sequence)) call negate(product)
   end subroutine sweep

   subroutine copy_own_rows(f, matrix, first, last, place)
      type(precise_front), intent(inout), target :: f
      type(planned_matrix), intent(in) :: matrix
      integer, intent(in) :: first, last, place(0:*)
      integer :: row, j, e

      do row = first, last
         j = place(row)
         do e = matrix%starts(row), matrix%starts(row + 1) - 1
            if (matrix%columns(e) > row) f%a(:, place(matrix%columns(e)), :, j) = matrix%words(:, :, e + 1)
         end do
         if (j < f%m) call negate_rows(f, j + 1, f%m, j)
      end do
   end subroutine copy_own_rows

   subroutine add_own_rows(f, matrix, first, last, place, status)
      type(precise_front), intent(inout), target :: f
      type(planned_matrix), intent(in) :: matrix
      integer, intent(in) :: first, last, place(0:*)
      integer, intent(out) :: status
      real(dp), allocatable :: x(:)
      integer, allocatable :: shifts(:)
      integer :: row, j, e, part, term

      allocate (x(f%m), shifts(f%m), stat=status)
      status = allocation(status)
      if (status /= pf_success) return
      do row = first, last
         j = place(row)
         do term = 1, merge(size(matrix%values, 3), 0, j < f%m)
            do part = 1, f%parts
               x(j + 1:) = 0
               shifts(j + 1:) = 0
               do e = matrix%starts(row), matrix%starts(row + 1) - 1
                  if (matrix%columns(e) <= row) cycle
                  x(place(matrix%columns(e))) = -matrix%values(part, e + 1, term)
                  shifts(place(matrix%columns(e))) = matrix%shifts(row) + matrix%shifts(matrix%columns(e))
               end do
               call convert(f%numbers, f%m - j, x(j + 1), shifts(j + 1), f%a(1, j + 1, part, merge(j, incoming, term == 1)))
            end do
            if (term > 1) call add_incoming(f, j)
         end do
      end do
   end subroutine add_own_rows

   subroutine add_remainder(f, place, rows, a)
      type(precise_front), intent(inout), target :: f
      integer, intent(in) :: place(0:*), rows(:)
      integer(int64), intent(in), contiguous :: a(:, :, :, :)
      integer :: i, j, part

      do j = 1, size(rows) - 1
         f%a(:, place(rows(j)) + 1:, :, incoming) = 0
         do part = 1, f%parts
            do i = j + 1, size(rows)
               f%a(:, place(rows(i)), part, incoming) = a(:, i, part, j)
            end do
         end do
         call add_incoming(f, place(rows(j)))
      end do
   end subroutine add_remainder

   !> Of the last rows of the front, which have these names.
   subroutine keep_remainder(f, rows, delayed, list, kept, status)
      type(precise_front), intent(in) :: f
      integer, intent(in) :: rows(:), delayed
      type(row_list), intent(out) :: list
      type(remainder), intent(out) :: kept
      integer, intent(out) :: status
      integer :: j, done

      done = f%m - size(rows)
      allocate (list%rows(size(rows)), kept%a(f%numbers%words, size(rows), f%parts, size(rows)), stat=status)
      status = allocation(status)
      if (status /= pf_success) return
      list%rows(:) = rows
      list%delayed = delayed
      do j = 1, size(rows) - 1
         kept%a(:, j + 1:, :, j) = f%a(:, done + j + 1:, :, done + j)
      end do
   end subroutine keep_remainder

end module pfaffian_precise_sweep
