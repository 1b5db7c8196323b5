!> Breadth-first search, and the order that it gives a band. Graphs are as in graph_matching.
module pfaffian_graph_search
   use pfaffian_base, only: pf_success, allocation
   implicit none
   private
   public :: start_searches, search, search_across, is_hub, append_hubs, order_by_levels

   !> The stamp of a vertex that no search may enter.
   integer, parameter, public :: removed = huge(0)

   !> A search visits vertices whose stamp is below the clock, and stamps them with it.
   type, public :: level_search
      integer, allocatable :: stamps(:), queue(:)
      !> Level l of the last search is queue(ends(l-1) + 1 : ends(l)).
      integer, allocatable :: ends(:)
      integer :: clock = 0, levels = 0
   end type level_search

contains

   !> A vertex with so many neighbours would bring everything near everything else. It goes last.
   pure logical function is_hub(n, starts, v)
      integer, intent(in) :: n, starts(0:n), v

      is_hub = real(starts(v + 1) - starts(v))**2 > 100*real(n)
   end function is_hub

   !> Adds the hubs, which no search visits, to the count vertices of an order.
   pure subroutine append_hubs(n, starts, order, count)
      integer, intent(in) :: n, starts(0:n)
      integer, intent(inout) :: order(n), count
      integer :: v

      do v = 0, n - 1
         if (.not. is_hub(n, starts, v)) cycle
         count = count + 1
         order(count) = v
      end do
   end subroutine append_hubs

   !> Gets s ready for a graph whose rows begin at starts, with its hubs removed.
   subroutine start_searches(s, n, starts, status)
      type(level_search), intent(out) :: s
      integer, intent(in) :: n, starts(0:n)
      integer, intent(out) :: status
      integer :: v

      allocate (s%stamps(0:n - 1), s%queue(n), s%ends(0:n), stat=status)
      status = allocation(status)
      if (status /= pf_success) return
      do v = 0, n - 1
         s%stamps(v) = merge(removed, 0, is_hub(n, starts, v))
      end do
   end subroutine start_searches

   !> Visits the component of root.
   pure subroutine search(s, starts, neighbours, root)
      type(level_search), intent(inout) :: s
      integer, intent(in) :: starts(0:*), neighbours(0:*)
      integer, value, intent(in) :: root

      s%clock = s%clock + 1
      call visit(starts, neighbours, root, s%clock, s%stamps, s%queue, s%ends, s%levels)
   end subroutine search

   pure subroutine visit(starts, neighbours, root, clock, stamps, queue, ends, levels)
      integer, intent(in) :: starts(0:*), neighbours(0:*), root, clock
      integer, intent(inout) :: stamps(0:*), queue(*), ends(0:*)
      integer, intent(out) :: levels
      integer :: count, k, e

      queue(1) = root
      stamps(root) = clock
      count = 1
      levels = 0
      ends(0) = 0
      do while (count > ends(levels))
         levels = levels + 1
         ends(levels) = count
         do k = ends(levels - 1) + 1, ends(levels)
            do e = starts(queue(k)), starts(queue(k) + 1) - 1
               if (stamps(neighbours(e)) >= clock) cycle
               stamps(neighbours(e)) = clock
               count = count + 1
               queue(count) = neighbours(e)
            end do
         end do
      end do
   end subroutine visit

   !> Searches again from the far end of the last search, which makes the levels many and narrow.
   pure subroutine search_across(s, starts, neighbours)
      type(level_search), intent(inout) :: s
      integer, intent(in) :: starts(0:*), neighbours(0:*)
      integer :: corner, k

      corner = s%queue(s%ends(s%levels))
      do k = s%ends(s%levels - 1) + 1, s%ends(s%levels)
         if (starts(s%queue(k) + 1) - starts(s%queue(k)) < starts(corner + 1) - starts(corner)) corner = s%queue(k)
      end do
      call search(s, starts, neighbours, corner)
   end subroutine search_across

   !> Cuthill and McKee's order, without their sorting by degree, so that it takes linear time.
   subroutine order_by_levels(n, starts, neighbours, order, status)
      integer, intent(in) :: n, starts(0:n), neighbours(0:*)
      integer, intent(out) :: order(n), status
      type(level_search) :: s
      integer :: v, count

      call start_searches(s, n, starts, status)
      if (status /= pf_success) return
      count = 0
      do v = 0, n - 1
         if (s%stamps(v) > 0) cycle
         ! The second search may enter what the first has stamped, and neither leaves the component.
         s%clock = 0
         call search(s, starts, neighbours, v)
         call search_across(s, starts, neighbours)
         order(count + 1:count + s%ends(s%levels)) = s%queue(:s%ends(s%levels))
         count = count + s%ends(s%levels)
      end do
      call append_hubs(n, starts, order, count)
   end subroutine order_by_levels

end module pfaffian_graph_search
