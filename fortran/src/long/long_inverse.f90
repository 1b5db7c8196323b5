!> Solutions and entries of the inverse from the factors of a sweep, in any arithmetic.
!>
!> panels  the columns of L of each front. The first of each pair has one over its pivot on the diagonal.
module pfaffian_long_inverse
   use, intrinsic :: iso_c_binding, only: c_loc
   use, intrinsic :: iso_fortran_env, only: dp => real64, int64
   use pfaffian_arguments, only: outcome
   use pfaffian_arithmetic, only: arithmetic, long_matrix, term, most_terms, combine, negate
   use pfaffian_back_traversal, only: inverse_blocks, traverse_back
   use pfaffian_base, only: pf_success, allocation
   use pfaffian_host, only: allow_interruption
   use pfaffian_pattern, only: pattern
   use pfaffian_threads, only: divisible_work, share_among_threads
   use pfaffian_traversal, only: front_tree, front_rows
   implicit none
   private
   public :: solve_by_panels, invert_by_panels, mirror

   type, extends(inverse_blocks) :: long_blocks
      type(arithmetic) :: numbers
      type(long_matrix), pointer :: panels(:) => null()
      integer(int64), pointer, contiguous :: entries(:, :, :) => null()
      type(long_matrix), allocatable :: blocks(:)
      !> 1, 2, 3 and so on.
      integer, allocatable :: counting(:)
   contains
      procedure :: invert => invert_front
      procedure :: take
      procedure :: release
   end type long_blocks

   !> Where weights lie in a panel: the first at (row, column), and the others below it or else to its right.
   type :: weights
      integer :: row, column
      logical :: is_column
   end type weights

   !> Adds sign times some columns of x, each times its weight, to the rows first .. last of the column `to`.
   type, extends(divisible_work) :: column_sum
      type(arithmetic) :: numbers
      type(long_matrix), pointer :: x => null(), panel => null()
      integer, pointer :: columns(:) => null()
      type(weights) :: by
      integer :: sign, first, last, to
   contains
      procedure :: run => add_strips
   end type column_sum

   ! Each strip of so many rows has its own random numbers, so that no result depends on the threads.
   integer, parameter :: strip = 64, noise_for_strip = 2**20 + 1

contains

   !> x  x%a(:, j, :, i) is row i of column j, where i counts from 0: the right-hand sides on entry, and the solutions on
   !>    exit. The rows -1 and -2 are workspace.
   subroutine solve_by_panels(numbers, history, panels, x, status)
      type(arithmetic), intent(inout) :: numbers
      type(front_rows), intent(in) :: history(:)
      type(long_matrix), intent(in) :: panels(:)
      type(long_matrix), intent(inout) :: x
      integer, intent(out) :: status
      integer :: columns, k, i

      status = pf_success
      columns = size(x%a, 2)
      do k = 1, size(history)
         associate (rows => history(k)%rows, done => history(k)%done)
            do i = 3, size(rows)
               call add_columns(numbers, x, 1, columns, -1, rows(:min(done, 2*((i - 1)/2))), panels(k), weights(i, 1, .false.), &
                                rows(i), status)
            end do
            do i = 1, done, 2
               x%a(:, :, :, -1) = x%a(:, :, :, rows(i))
               x%a(:, :, :, -2) = x%a(:, :, :, rows(i + 1))
               x%a(:, :, :, rows(i)) = 0
               x%a(:, :, :, rows(i + 1)) = 0
               call add_columns(numbers, x, 1, columns, 1, [-2], panels(k), weights(i, i, .true.), rows(i), status)
               call add_columns(numbers, x, 1, columns, -1, [-1], panels(k), weights(i, i, .true.), rows(i + 1), status)
            end do
         end associate
      end do
      do k = size(history), 1, -1
         do i = history(k)%done, 1, -1
            associate (rows => history(k)%rows, next => i + 1 + mod(i, 2))
               call add_columns(numbers, x, 1, columns, -1, rows(next:), panels(k), weights(next, i, .true.), rows(i), status)
            end associate
         end do
      end do
   end subroutine solve_by_panels

   !> panels   are freed on the way
   !> entries  entries(:, :, e) receives the entry e of places, if that is above the diagonal
   subroutine invert_by_panels(numbers, places, fronts, history, panels, entries, status)
      type(arithmetic), intent(inout) :: numbers
      type(pattern), intent(in) :: places
      type(front_tree), intent(in) :: fronts
      type(front_rows), intent(in) :: history(:)
      type(long_matrix), intent(inout), target :: panels(:)
      integer(int64), intent(inout), target, contiguous :: entries(:, :, :)
      integer, intent(out) :: status
      type(long_blocks) :: blocks
      integer :: i

      blocks%numbers = numbers
      blocks%panels => panels
      blocks%entries => entries
      allocate (blocks%blocks(size(panels)), blocks%counting(places%n), stat=status)
      status = allocation(status)
      if (status /= pf_success) return
      do i = 1, places%n
         blocks%counting(i) = i
      end do
      call traverse_back(blocks, places, fronts, history, status)
      numbers = blocks%numbers
   end subroutine invert_by_panels

   !> Below a pair of pivot rows, X(:, l) = -X L(:, l). That also gives the entry between them, beside 1 / pivot.
   subroutine invert_front(blocks, k, parent, in_parent, status)
      class(long_blocks), intent(inout), target :: blocks
      integer, intent(in) :: k, parent, in_parent(:)
      integer, intent(inout) :: status
      integer :: m, done, i, j, l

      associate (x => blocks%blocks(k), panel => blocks%panels(k), numbers => blocks%numbers)
         m = size(panel%a, 2)
         done = size(panel%a, 4)
         allocate (x%a(numbers%words, m, size(panel%a, 3), m), source=0_int64, stat=status)
         status = allocation(status)
         if (status /= pf_success) return
         do j = 1, m - done
            do i = 1, m - done
               x%a(:, done + i, :, done + j) = blocks%blocks(parent)%a(:, in_parent(i), :, in_parent(j))
            end do
         end do
         do l = done - 1, 1, -2
            associate (below => blocks%counting(l + 2:m))
               call add_columns(numbers, x, l + 2, m, -1, below, panel, weights(l + 2, l, .true.), l, status)
               call mirror(numbers, x%a, l + 2, m, l)
               call add_columns(numbers, x, l + 2, m, -1, below, panel, weights(l + 2, l + 1, .true.), l + 1, status)
               call mirror(numbers, x%a, l + 2, m, l + 1)
               x%a(:, l, :, l + 1) = panel%a(:, l, :, l)
               call add_columns(numbers, x, l, l, -1, below, panel, weights(l + 2, l + 1, .true.), l + 1, status)
               call mirror(numbers, x%a, l, l, l + 1)
            end associate
         end do
      end associate
      blocks%panels(k) = long_matrix()
   end subroutine invert_front

   subroutine take(blocks, k, i, j, e)
      class(long_blocks), intent(inout) :: blocks
      integer, intent(in) :: k, i, j, e

      blocks%entries(:, :, e) = blocks%blocks(k)%a(:, i, :, j)
   end subroutine take

   subroutine release(blocks, k)
      class(long_blocks), intent(inout) :: blocks
      integer, intent(in) :: k

      blocks%blocks(k) = long_matrix()
   end subroutine release

   !> Gives row j the negatives of the rows first .. last of column j.
   !>
   !> x  from its column 1 on
   subroutine mirror(numbers, x, first, last, j)
      type(arithmetic), intent(in) :: numbers
      integer(int64), intent(inout), contiguous :: x(:, :, :, :)
      integer, intent(in) :: first, last, j
      integer :: i, part, word

      if (first > last) return
      do part = 1, size(x, 3)
         call negate(numbers, last - first + 1, x(:, first:, part, j))
         do i = first, last
            do word = 1, numbers%words
               x(word, j, part, i) = x(word, i, part, j)
            end do
         end do
         call negate(numbers, last - first + 1, x(:, first:, part, j))
      end do
   end subroutine mirror

   !> As column_sum says. After an error it does nothing.
   subroutine add_columns(numbers, x, first, last, sign, columns, panel, by, to, status)
      type(arithmetic), intent(inout) :: numbers
      type(long_matrix), intent(inout), target :: x
      integer, intent(in) :: first, last, sign, to
      integer, intent(in), target :: columns(:)
      type(long_matrix), intent(in), target :: panel
      type(weights), intent(in) :: by
      integer, intent(inout) :: status
      ! In products of two words, which take a nanosecond or so.
      real(dp), parameter :: worth_a_pause = 1.0e4_dp
      type(outcome) :: found
      real(dp) :: work

      if (status /= pf_success .or. first > last .or. size(columns) == 0) return
      work = real(min(strip, last - first + 1), dp)*size(columns)*(size(x%a, 3)*numbers%words)**2
      call share_among_threads(column_sum(numbers, x, panel, columns, by, sign, first, last, to), (last - first)/strip + 1, 1, &
                               work, .true., found)
      numbers%drawn = numbers%drawn + 2*(strip + 8_int64)*(1 + size(columns)/16)
      status = found%status
      if (work > worth_a_pause) call allow_interruption(status)
   end subroutine add_columns

   subroutine add_strips(work, first, last, found)
      class(column_sum), intent(in) :: work
      integer, intent(in) :: first, last
      type(outcome), intent(out) :: found
      type(arithmetic) :: numbers
      integer :: k, part, top

      numbers = work%numbers
      do k = first, last
         numbers%drawn = work%numbers%drawn + int(k, int64)*noise_for_strip
         top = work%first + (k - 1)*strip
         do part = 1, size(work%x%a, 3)
            call add_to_strip(work, numbers, top, min(strip, work%last - top + 1), part)
         end do
      end do
      found = outcome()
   end subroutine add_strips

   !> For one part of so many rows from top on. Weights of zero are skipped.
   subroutine add_to_strip(work, numbers, top, rows, part)
      type(column_sum), intent(in) :: work
      type(arithmetic), intent(inout) :: numbers
      integer, intent(in) :: top, rows, part
      type(term) :: terms(most_terms)
      integer :: count, from, weight_part, q, i, j

      count = 0
      do from = 1, size(work%x%a, 3)
         weight_part = merge(1, 2, from == part)
         do q = 0, size(work%columns) - 1
            i = work%by%row + merge(q, 0, work%by%is_column)
            j = work%by%column + merge(0, q, work%by%is_column)
            if (work%panel%a(1, i, weight_part, j) == 0) cycle
            count = count + 1
            terms(count) = term(c_loc(work%x%a(1, top, from, work%columns(q + 1))), c_loc(work%panel%a(1, i, weight_part, j)), &
                                merge(-work%sign, work%sign, from > part))
            if (count < most_terms) cycle
            call combine(numbers, rows, count, terms, work%x%a(1, top, part, work%to))
            count = 0
         end do
      end do
      if (count > 0) call combine(numbers, rows, count, terms, work%x%a(1, top, part, work%to))
   end subroutine add_to_strip

end module pfaffian_long_inverse
