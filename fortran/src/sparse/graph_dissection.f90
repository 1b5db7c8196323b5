!> George's nested dissection: a level of a breadth-first search cuts the graph in two, and is
!> eliminated after both halves. It is quick, and suits lattices and meshes.
module pfaffian_graph_dissection
   use, intrinsic :: iso_fortran_env, only: dp => real64
   use pfaffian_base, only: pf_success, allocation
   use pfaffian_graph_search, only: level_search, removed, start_searches, search, search_across, append_hubs
   use pfaffian_host, only: allow_interruption
   implicit none
   private
   public :: order_by_dissection

   ! Parts this small are left whole. So are those this deep, where the cuts have been lopsided.
   integer, parameter :: smallest_part = 6, deepest = 60

   ! Most of the work is in the cuts of parts with this share and size, so these are tried from several roots.
   integer, parameter :: large_share = 40, least_large = 400, roots = 4

contains

   !> starts, neighbours  the graph, in compressed rows
   !> order               receives its vertices in the order of elimination
   subroutine order_by_dissection(n, starts, neighbours, order, status)
      integer, intent(in) :: n, starts(0:n), neighbours(0:*)
      integer, intent(out) :: order(n), status
      type(level_search) :: s
      integer, allocatable :: spare(:), pending(:, :)
      integer :: v, count, waiting, first, last, depth

      allocate (spare(n), pending(3, n/smallest_part + 1), stat=status)
      status = allocation(status)
      if (status == pf_success) call start_searches(s, n, starts, status)
      if (status /= pf_success) return
      count = 0
      do v = 0, n - 1
         if (s%stamps(v) == removed) cycle
         count = count + 1
         order(count) = v
      end do
      waiting = 0
      call postpone(1, count, 0)
      call append_hubs(n, starts, order, count)

      do while (waiting > 0 .and. status == pf_success)
         first = pending(1, waiting)
         last = pending(2, waiting)
         depth = pending(3, waiting)
         waiting = waiting - 1
         call search(s, starts, neighbours, order(first))
         if (s%ends(s%levels) <= last - first) then
            call split_components()
         else
            call cut()
         end if
         if (last - first > 1000) call allow_interruption(status)
      end do

   contains

      subroutine postpone(from, to, level)
         integer, intent(in) :: from, to, level

         if (to - from < smallest_part .or. level > deepest) return
         waiting = waiting + 1
         pending(:, waiting) = [from, to, level]
      end subroutine postpone

      !> The first has just been searched.
      subroutine split_components()
         integer :: k, placed, began

         spare(first:last) = order(first:last)
         began = s%clock
         placed = first - 1
         do k = first, last
            if (k > first) then
               if (s%stamps(spare(k)) >= began) cycle
               call search(s, starts, neighbours, spare(k))
            end if
            order(placed + 1:placed + s%ends(s%levels)) = s%queue(:s%ends(s%levels))
            call postpone(placed + 1, placed + s%ends(s%levels), depth)
            placed = placed + s%ends(s%levels)
         end do
      end subroutine split_components

      subroutine cut()
         real(dp) :: cost, least
         integer :: attempt, level, best_root, k, before, after

         call search_across(s, starts, neighbours)
         call choose_level(s, level, least)
         if (last - first > max(n/large_share, least_large) .and. level > 0) then
            best_root = s%queue(1)
            do attempt = 2, roots
               ! The ends of a cut are the corners that the last search did not start or end in.
               call search(s, starts, neighbours, s%queue(s%ends(max(level, 1))))
               call search_across(s, starts, neighbours)
               call choose_level(s, level, cost)
               if (cost < least) best_root = s%queue(1)
               least = min(least, cost)
            end do
            call search(s, starts, neighbours, best_root)
            call choose_level(s, level, least)
         end if
         if (level == 0) return

         ! Only vertices with a neighbour in the next level are needed in the cut.
         s%clock = s%clock + 1
         do k = s%ends(level) + 1, s%ends(level + 1)
            s%stamps(s%queue(k)) = s%clock
         end do
         before = first - 1
         after = last
         do k = 1, s%ends(level)
            if (k > s%ends(level - 1) .and. touches_stamped(s%queue(k))) then
               s%stamps(s%queue(k)) = removed
               order(after) = s%queue(k)
               after = after - 1
            else
               before = before + 1
               order(before) = s%queue(k)
            end if
         end do
         order(before + 1:after) = s%queue(s%ends(level) + 1:s%ends(s%levels))
         call postpone(first, before, depth + 1)
         call postpone(before + 1, after, depth + 1)
      end subroutine cut

      logical function touches_stamped(vertex)
         integer, intent(in) :: vertex
         integer :: e

         touches_stamped = .true.
         do e = starts(vertex), starts(vertex + 1) - 1
            if (s%stamps(neighbours(e)) == s%clock) return
         end do
         touches_stamped = .false.
      end function touches_stamped

   end subroutine order_by_dissection

   !> The level that is smallest for what it separates; 0 if none separates anything.
   pure subroutine choose_level(s, level, least)
      type(level_search), intent(in) :: s
      integer, intent(out) :: level
      real(dp), intent(out) :: least
      real(dp) :: cost
      integer :: l

      level = 0
      least = huge(least)
      do l = 2, s%levels - 1
         cost = (s%ends(l) - s%ends(l - 1))/(real(s%ends(l - 1), dp)*(s%ends(s%levels) - s%ends(l)))
         if (cost < least) level = l
         least = min(least, cost)
      end do
   end subroutine choose_level

end module pfaffian_graph_dissection
