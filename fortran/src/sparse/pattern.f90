!> Where the entries of a sparse matrix are.
module pfaffian_pattern
   use, intrinsic :: iso_fortran_env, only: int64
   use pfaffian_base, only: pf_success, pf_no_memory, allocation
   use pfaffian_graph_fronts, only: is_odd
   implicit none
   private
   public :: count_to_starts, reorder, half_width, is_same, is_within, fill_triangle

   !> Compressed rows: row i has its entries in columns(starts(i) : starts(i+1) - 1), ascending. All count from 0.
   type, public :: pattern
      integer :: n = 0
      integer, allocatable :: starts(:), columns(:)
   end type pattern

contains

   !> Gets a pattern ready to be filled, and allocates its columns.
   !>
   !> rows  on entry, starts(i + 1) is the length of row i. On exit it is the first place of that row, so that
   !>       advancing it with each entry leaves the starts right.
   subroutine count_to_starts(rows, status)
      type(pattern), intent(inout) :: rows
      integer, intent(out) :: status
      integer(int64) :: total
      integer :: i, length

      status = pf_no_memory
      total = 0
      do i = 0, rows%n
         length = rows%starts(i)
         rows%starts(i) = int(total)
         total = total + length
         if (total >= huge(0)) return
      end do
      allocate (rows%columns(0:total - 1), stat=status)
      status = allocation(status)
   end subroutine count_to_starts

   !> Puts a symmetric pattern in another order. Each row is handed out to its neighbours in turn, so the new
   !> rows come out sorted.
   !>
   !> order    the old rows in their new order
   !> mirrors  for each new entry (i, j), where (j, i) was
   !> parity   the sign of the order
   subroutine reorder(rows, order, reordered, mirrors, parity, status)
      type(pattern), intent(in) :: rows
      integer, intent(in) :: order(0:rows%n - 1)
      type(pattern), intent(out) :: reordered
      integer, allocatable, intent(out) :: mirrors(:)
      integer, intent(out) :: parity, status
      integer, allocatable :: next(:)
      integer :: k, e

      parity = 1
      reordered%n = rows%n
      allocate (next(0:rows%n - 1), reordered%starts(0:rows%n), reordered%columns(0:rows%starts(rows%n) - 1), &
                mirrors(0:rows%starts(rows%n) - 1), stat=status)
      status = allocation(status)
      if (status /= pf_success) return
      reordered%starts(0) = 0
      do k = 0, rows%n - 1
         next(order(k)) = reordered%starts(k)
         reordered%starts(k + 1) = reordered%starts(k) + rows%starts(order(k) + 1) - rows%starts(order(k))
      end do
      do k = 0, rows%n - 1
         do e = rows%starts(order(k)), rows%starts(order(k) + 1) - 1
            associate (place => next(rows%columns(e)))
               reordered%columns(place) = k
               mirrors(place) = e
               place = place + 1
            end associate
         end do
      end do
      next(:) = order
      if (is_odd(rows%n, next)) parity = -1
   end subroutine reorder

   !> The largest distance of an entry from the diagonal.
   pure integer function half_width(rows)
      type(pattern), intent(in) :: rows
      integer :: i

      half_width = 0
      do i = 0, rows%n - 1
         if (rows%starts(i + 1) > rows%starts(i)) half_width = max(half_width, rows%columns(rows%starts(i + 1) - 1) - i)
      end do
   end function half_width

   !> Whether two patterns have the same entries.
   pure logical function is_same(one, other)
      type(pattern), intent(in) :: one, other

      is_same = one%n == other%n
      if (is_same) is_same = all(one%starts == other%starts)
      if (is_same) is_same = all(one%columns == other%columns)
   end function is_same

   !> Whether outer has every entry of inner.
   pure logical function is_within(inner, outer)
      type(pattern), intent(in) :: inner, outer
      integer :: i, e, next

      is_within = inner%n == outer%n
      if (.not. is_within) return
      do i = 0, inner%n - 1
         next = inner%starts(i)
         do e = outer%starts(i), outer%starts(i + 1) - 1
            if (next == inner%starts(i + 1)) exit
            if (inner%columns(next) == outer%columns(e)) next = next + 1
         end do
         is_within = is_within .and. next == inner%starts(i + 1)
      end do
   end function is_within

   !> All entries above the diagonal, which is all that a traversal reads.
   subroutine fill_triangle(n, rows, status)
      integer, intent(in) :: n
      type(pattern), intent(out) :: rows
      integer, intent(out) :: status
      integer :: i, j

      rows%n = n
      allocate (rows%starts(0:n), source=0, stat=status)
      status = allocation(status)
      if (status /= pf_success) return
      do i = 0, n - 1
         rows%starts(i + 1) = n - 1 - i
      end do
      call count_to_starts(rows, status)
      if (status /= pf_success) return
      do i = 0, n - 1
         do j = i + 1, n - 1
            rows%columns(rows%starts(i + 1)) = j
            rows%starts(i + 1) = rows%starts(i + 1) + 1
         end do
      end do
   end subroutine fill_triangle

end module pfaffian_pattern
