!> Plans a multifrontal elimination from the graph alone: the elimination tree, the size of each
!> column of the factor, and their grouping into fronts. Vertices count from 0, in order of elimination.
module pfaffian_graph_fronts
   use, intrinsic :: iso_fortran_env, only: dp => real64
   use pfaffian_base, only: pf_success, allocation
   use pfaffian_graph_matching, only: representative
   implicit none
   private
   public :: plan_fronts, is_odd

   integer, parameter :: none = -1

   ! A subtree this small is one front, and a front takes in its parent while it stays this small.
   integer, parameter :: small_subtree = 6, small_front = 16

   ! Handing a remainder on to another front costs as much as so many columns of zeros.
   real(dp), parameter :: copy_cost = 5

contains

   !> order     the vertices in an order of the same fill, with each front's together, children first
   !> ends      for each front, how many vertices of order are eliminated with it and before it
   !> children  for each front, how many hand it their remainder
   !> peak      the most entries held at once, if no pivot is delayed, and factor_size those of all factors
   !> work      the sum of the squared lengths of the columns
   subroutine plan_fronts(n, starts, neighbours, order, fronts, ends, children, peak, factor_size, work, status)
      integer, intent(in) :: n, starts(0:n), neighbours(0:*)
      integer, intent(out) :: order(0:n - 1), fronts, ends(n), children(n), status
      real(dp), intent(out) :: peak, factor_size, work
      integer, allocatable :: parent(:), subtree(:), counts(:), room(:, :)

      fronts = 0
      peak = 0
      factor_size = 0
      work = 0
      allocate (parent(0:n - 1), subtree(0:n - 1), counts(0:n - 1), room(0:n - 1, 4), stat=status)
      status = allocation(status)
      if (status /= pf_success) return
      call grow_tree(n, starts, neighbours, parent, room(:, 1))
      call postorder(n, parent, subtree, order, room(:, 1), room(:, 2))
      call count_columns(n, starts, neighbours, parent, subtree, order, room(:, 1), counts, room(:, 2), room(:, 3), room(:, 4))
      work = sum(real(counts, dp)**2)
      call group(n, parent, subtree, order, counts, fronts, ends)
      call measure(n, parent, order, room(:, 1), counts, fronts, ends, children, peak, factor_size, room(:, 2))
   end subroutine plan_fronts

   pure subroutine grow_tree(n, starts, neighbours, parent, ancestor)
      integer, intent(in) :: n, starts(0:n), neighbours(0:*)
      integer, intent(out) :: parent(0:n - 1), ancestor(0:n - 1)
      integer :: i, j, e, next

      parent = none
      ancestor = none
      do j = 0, n - 1
         do e = starts(j), starts(j + 1) - 1
            i = neighbours(e)
            do while (i /= none .and. i < j)
               next = ancestor(i)
               ancestor(i) = j
               if (next == none) parent(i) = j
               i = next
            end do
         end do
      end do
   end subroutine grow_tree

   !> rank is the inverse of order. A parent comes after its children, so two sweeps do it.
   pure subroutine postorder(n, parent, subtree, order, rank, room)
      integer, intent(in) :: n, parent(0:n - 1)
      integer, intent(out) :: subtree(0:n - 1), order(0:n - 1), rank(0:n - 1), room(0:n - 1)
      integer :: j, top

      subtree = 1
      do j = 0, n - 1
         if (parent(j) /= none) subtree(parent(j)) = subtree(parent(j)) + subtree(j)
      end do
      top = n - 1
      do j = n - 1, 0, -1
         if (parent(j) == none) then
            rank(j) = top
            top = top - subtree(j)
         else
            rank(j) = room(parent(j))
            room(parent(j)) = rank(j) - subtree(j)
         end if
         room(j) = rank(j) - 1
         order(rank(j)) = j
      end do
   end subroutine postorder

   !> The entries in each column of the factor, diagonal included, by the method of Gilbert, Ng and
   !> Peyton. It takes nearly linear time, however great the fill: row i covers a subtree, which is
   !> counted up at its leaves and down where their paths meet.
   subroutine count_columns(n, starts, neighbours, parent, subtree, order, rank, counts, latest, last_leaf, sets)
      integer, intent(in) :: n, starts(0:n), neighbours(0:*)
      integer, dimension(0:n - 1), intent(in) :: parent, subtree, order, rank
      integer, dimension(0:n - 1), intent(out) :: counts, latest, last_leaf, sets
      integer :: i, j, k, e, meeting

      do j = 0, n - 1
         counts(j) = merge(1, 0, subtree(j) == 1)
         sets(j) = j
      end do
      latest = none
      last_leaf = none
      do k = 0, n - 1
         j = order(k)
         do e = starts(j), starts(j + 1) - 1
            i = neighbours(e)
            if (rank(i) <= k) cycle
            if (latest(i) <= k - subtree(j)) then
               counts(j) = counts(j) + 1
               if (last_leaf(i) /= none) then
                  meeting = representative(sets, last_leaf(i))
                  counts(meeting) = counts(meeting) - 1
               end if
               last_leaf(i) = j
            end if
            latest(i) = k
         end do
         if (parent(j) == none) cycle
         sets(j) = parent(j)
         counts(parent(j)) = counts(parent(j)) + counts(j) - 1
      end do
   end subroutine count_columns

   pure subroutine group(n, parent, subtree, order, counts, fronts, ends)
      integer, intent(in) :: n
      integer, dimension(0:n - 1), intent(in) :: parent, subtree, order, counts
      integer, intent(out) :: fronts, ends(n)
      real(dp) :: zeros
      integer :: j, k, members

      fronts = 0
      members = 0
      zeros = 0
      do k = 0, n - 1
         j = order(k)
         members = members + 1
         if (parent(j) /= none) then
            if (subtree(parent(j)) <= small_subtree) cycle
            if (order(k + 1) == parent(j)) then
               ! Joining the parent pads the columns so far with zeros, which must stay few.
               zeros = zeros + real(members, dp)*(counts(parent(j)) - counts(j) + 1)
               if (members + counts(parent(j)) <= small_front .or. zeros <= max(members/8.0_dp, copy_cost)*counts(j)) cycle
            end if
         end if
         fronts = fronts + 1
         ends(fronts) = k + 1
         members = 0
         zeros = 0
      end do
   end subroutine group

   !> Runs through the fronts as the elimination will, with a stack of the remainders that wait.
   pure subroutine measure(n, parent, order, rank, counts, fronts, ends, children, peak, factor_size, waiting)
      integer, intent(in) :: n, fronts, ends(n)
      integer, dimension(0:n - 1), intent(in) :: parent, order, rank, counts
      integer, intent(out) :: children(n), waiting(n)
      real(dp), intent(out) :: peak, factor_size
      real(dp) :: held, front
      integer :: f, j, depth, done

      children = 0
      peak = 0
      factor_size = 0
      held = 0
      depth = 0
      done = 0
      do f = 1, fronts
         j = order(ends(f) - 1)
         front = real(ends(f) - done + counts(j) - 1, dp)**2
         factor_size = factor_size + sqrt(front)*(ends(f) - done)
         peak = max(peak, held + front)
         do while (depth > 0)
            if (rank(parent(waiting(depth))) >= ends(f)) exit
            held = held - real(counts(waiting(depth)) - 1, dp)**2
            children(f) = children(f) + 1
            depth = depth - 1
         end do
         done = ends(f)
         if (parent(j) == none) cycle
         depth = depth + 1
         waiting(depth) = j
         held = held + real(counts(j) - 1, dp)**2
         peak = max(peak, held + front)
      end do
   end subroutine measure

   !> Whether a permutation of 0 .. n-1 is odd. It is left sorted.
   logical function is_odd(n, permutation)
      integer, intent(in) :: n
      integer, intent(inout) :: permutation(0:n - 1)
      integer :: i, j

      is_odd = .false.
      do i = 0, n - 1
         do while (permutation(i) /= i)
            j = permutation(i)
            permutation(i) = permutation(j)
            permutation(j) = j
            is_odd = .not. is_odd
         end do
      end do
   end function is_odd

end module pfaffian_graph_fronts
