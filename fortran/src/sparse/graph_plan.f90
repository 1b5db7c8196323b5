!> Orders a sparse matrix and plans its fronts. The pairs of a perfect matching move as one, which
!> halves the graph to order and gives every front a pivot for each of its rows.
module pfaffian_graph_plan
   use, intrinsic :: iso_fortran_env, only: dp => real64
   use pfaffian_base, only: pf_success, allocation
   use pfaffian_graph_degree, only: order_by_degree
   use pfaffian_graph_dissection, only: order_by_dissection
   use pfaffian_graph_fronts, only: plan_fronts
   use pfaffian_traversal, only: front_tree
   implicit none
   private
   public :: order_by_pairs

   ! A plane lattice of m pairs takes less work than this times m**1.5. No other order is tried then.
   real(dp), parameter :: plane_work = 25

contains

   !> mate   each row's partner
   !> order  the rows in their order of elimination, to which the fronts refer
   subroutine order_by_pairs(n, starts, columns, mate, order, tree, status)
      integer, intent(in) :: n, starts(0:n), columns(0:*), mate(0:n - 1)
      integer, intent(out) :: order(n), status
      type(front_tree), intent(out) :: tree
      integer, allocatable :: ends(:), children(:)
      integer, allocatable :: firsts(:), pair_of(:), pair_starts(:), neighbours(:), by_dissection(:), by_degree(:), tree_order(:)
      real(dp) :: peak, factor_size, work, dissection_work
      integer :: m, i, k, fronts

      m = n/2
      allocate (firsts(0:m - 1), pair_of(0:n - 1), pair_starts(0:m), neighbours(0:starts(n)), by_dissection(m), by_degree(m), &
                tree_order(m), ends(m), children(m), stat=status)
      status = allocation(status)
      if (status /= pf_success) return
      k = 0
      do i = 0, n - 1
         if (mate(i) < i) cycle
         firsts(k) = i
         k = k + 1
      end do

      call link_pairs()
      call order_by_dissection(m, pair_starts, neighbours, by_dissection, status)
      if (status == pf_success) call adopt(by_dissection)
      if (status /= pf_success) return
      dissection_work = work
      if (work > plane_work*m*sqrt(real(m, dp))) then
         ! The pairs are in the order of the dissection now, and can go back to it.
         call order_by_degree(m, pair_starts, neighbours, by_degree, status)
         if (status == pf_success) call adopt(by_degree)
         if (status /= pf_success) return
         if (work > dissection_work) then
            do k = 1, m
               by_dissection(by_degree(k) + 1) = k - 1
            end do
            call adopt(by_dissection)
            if (status /= pf_success) return
         end if
      end if
      do k = 1, m
         order(2*k - 1) = firsts(tree_order(k))
         order(2*k) = mate(order(2*k - 1))
      end do
      allocate (tree%ends(fronts), tree%children(fronts), stat=status)
      status = allocation(status)
      if (status /= pf_success) return
      tree%ends(:) = 2*ends(:fronts)
      tree%children(:) = children(:fronts)
      tree%peak = 4*peak
      tree%factor_size = 4*factor_size

   contains

      !> The graph of the pairs, which are numbered by their place in firsts.
      subroutine link_pairs()
         integer :: pair, row, half, e, count

         do pair = 0, m - 1
            pair_of(firsts(pair)) = pair
            pair_of(mate(firsts(pair))) = pair
         end do
         ! Until it gets its final contents, order tells which pair has listed each one last.
         order(:m) = -1
         count = 0
         pair_starts(0) = 0
         do pair = 0, m - 1
            order(pair + 1) = pair
            do half = 1, 2
               row = merge(firsts(pair), mate(firsts(pair)), half == 1)
               do e = starts(row), starts(row + 1) - 1
                  if (order(pair_of(columns(e)) + 1) == pair) cycle
                  order(pair_of(columns(e)) + 1) = pair
                  neighbours(count) = pair_of(columns(e))
                  count = count + 1
               end do
            end do
            pair_starts(pair + 1) = count
         end do
      end subroutine link_pairs

      !> Renumbers the pairs, and plans their fronts.
      subroutine adopt(pairs)
         integer, intent(in) :: pairs(m)
         integer :: pair

         do pair = 1, m
            tree_order(pair) = firsts(pairs(pair))
         end do
         firsts(:) = tree_order
         call link_pairs()
         call plan_fronts(m, pair_starts, neighbours, tree_order, fronts, ends, children, peak, factor_size, work, status)
      end subroutine adopt

   end subroutine order_by_pairs

end module pfaffian_graph_plan
