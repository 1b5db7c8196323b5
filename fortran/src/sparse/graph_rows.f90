!> Puts a symmetric pattern in another order. Rows count from 0, and it is in compressed rows.
module pfaffian_graph_rows
   use pfaffian_base, only: pf_success, allocation
   use pfaffian_graph_fronts, only: is_odd
   implicit none
   private
   public :: reorder

contains

   !> Each row is handed out to its neighbours in turn, so the new rows come out sorted.
   !>
   !> order    the old rows in their new order
   !> mirrors  for each new entry (i, j), where (j, i) was
   !> parity   the sign of the order
   subroutine reorder(n, starts, neighbours, order, new_starts, new_neighbours, mirrors, parity, status)
      integer, intent(in) :: n, starts(0:n), neighbours(0:*), order(0:n - 1)
      integer, intent(out) :: new_starts(0:n), new_neighbours(0:*), mirrors(0:*), parity, status
      integer, allocatable :: next(:)
      integer :: k, e

      parity = 1
      allocate (next(0:n - 1), stat=status)
      status = allocation(status)
      if (status /= pf_success) return
      new_starts(0) = 0
      do k = 0, n - 1
         next(order(k)) = new_starts(k)
         new_starts(k + 1) = new_starts(k) + starts(order(k) + 1) - starts(order(k))
      end do
      do k = 0, n - 1
         do e = starts(order(k)), starts(order(k) + 1) - 1
            new_neighbours(next(neighbours(e))) = k
            mirrors(next(neighbours(e))) = e
            next(neighbours(e)) = next(neighbours(e)) + 1
         end do
      end do
      next(:) = order
      if (is_odd(n, next)) parity = -1
   end subroutine reorder

end module pfaffian_graph_rows
