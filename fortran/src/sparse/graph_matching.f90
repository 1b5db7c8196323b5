!> A perfect matching of a graph, by Edmonds' blossom algorithm. Without one, the Pfaffian is zero
!> whatever the entries are; with one, its pairs are likely pivots.
!>
!> Graphs are in compressed rows that count from 0: the neighbours of i are
!> neighbours(starts(i) : starts(i+1) - 1).
module pfaffian_graph_matching
   use, intrinsic :: iso_fortran_env, only: dp => real64
   use pfaffian_base, only: pf_success, pf_singular, allocation
   use pfaffian_host, only: allow_interruption
   implicit none
   private
   public :: match_perfectly, representative

   integer, parameter :: none = -1, unseen = 0, even = 1, odd = 2

   !> A tree of alternating paths from one free vertex.
   type :: search
      integer, allocatable :: label(:), reached_from(:), base(:), stamp(:), queue(:), seen(:)
      integer :: queued = 0, visited = 0, clock = 0
   end type search

contains

   !> weights  of each edge; heavy ones are preferred
   !> status   pf_singular if there is no perfect matching
   subroutine match_perfectly(n, starts, neighbours, weights, mate, status)
      integer, intent(in) :: n, starts(0:n), neighbours(0:*)
      real(dp), intent(in) :: weights(0:*)
      integer, intent(out) :: mate(0:n - 1), status
      type(search) :: s
      integer :: i, e, best

      mate = none
      do i = 0, n - 1
         if (mate(i) /= none) cycle
         best = none
         do e = starts(i), starts(i + 1) - 1
            if (mate(neighbours(e)) /= none) cycle
            if (best == none) best = e
            if (weights(e) > weights(best)) best = e
         end do
         if (best == none) cycle
         mate(i) = neighbours(best)
         mate(mate(i)) = i
      end do

      allocate (s%label(0:n - 1), s%reached_from(0:n - 1), s%base(0:n - 1), s%stamp(0:n - 1), s%queue(n), s%seen(n), &
                source=unseen, stat=status)
      status = allocation(status)
      do i = 0, n - 1
         if (status /= pf_success) return
         if (mate(i) /= none) cycle
         call augment(starts, neighbours, i, mate, s)
         do e = 1, s%visited
            s%label(s%seen(e)) = unseen
         end do
         if (mate(i) == none) status = pf_singular
         call allow_interruption(status)
      end do
   end subroutine match_perfectly

   !> Matches root, if an alternating path leads from it to another free vertex.
   subroutine augment(starts, neighbours, root, mate, s)
      integer, intent(in) :: starts(0:*), neighbours(0:*), root
      integer, intent(inout) :: mate(0:*)
      type(search), intent(inout) :: s
      integer :: head, v, w, e, base

      s%queued = 0
      s%visited = 0
      call mark(s, root, even)
      head = 0
      do while (head < s%queued)
         head = head + 1
         v = s%queue(head)
         do e = starts(v), starts(v + 1) - 1
            w = neighbours(e)
            if (s%label(w) == unseen) then
               call mark(s, w, odd)
               s%reached_from(w) = v
               if (mate(w) == none) then
                  call flip_path(s, w, mate)
                  return
               end if
               call mark(s, mate(w), even)
            else if (s%label(w) == even) then
               base = common_base(s, v, w, mate)
               call shrink(s, v, w, base, mate)
               call shrink(s, w, v, base, mate)
            end if
         end do
      end do
   end subroutine augment

   pure subroutine mark(s, v, label)
      type(search), intent(inout) :: s
      integer, intent(in) :: v, label

      if (s%label(v) == unseen) then
         s%visited = s%visited + 1
         s%seen(s%visited) = v
         s%base(v) = v
      end if
      s%label(v) = label
      if (label == odd) return
      s%queued = s%queued + 1
      s%queue(s%queued) = v
   end subroutine mark

   pure subroutine flip_path(s, free, mate)
      type(search), intent(in) :: s
      integer, intent(in) :: free
      integer, intent(inout) :: mate(0:*)
      integer :: v, next

      v = free
      do while (v /= none)
         mate(v) = s%reached_from(v)
         next = mate(mate(v))
         mate(mate(v)) = v
         v = next
      end do
   end subroutine flip_path

   !> Where the paths from v and w to the root meet, found by climbing both in turn.
   integer function common_base(s, v, w, mate) result(here)
      type(search), intent(inout) :: s
      integer, intent(in) :: v, w, mate(0:*)
      integer :: other, held

      if (s%clock == huge(s%clock)) then
         s%stamp(:) = 0
         s%clock = 0
      end if
      s%clock = s%clock + 1
      here = v
      other = w
      do
         if (here /= none) then
            here = representative(s%base, here)
            if (s%stamp(here) == s%clock) return
            s%stamp(here) = s%clock
            here = mate(here)
            if (here /= none) here = s%reached_from(here)
         end if
         held = here
         here = other
         other = held
      end do
   end function common_base

   !> Takes the path from v up to base into one blossom, which the edge to across closes.
   subroutine shrink(s, v, across, base, mate)
      type(search), intent(inout) :: s
      integer, intent(in) :: v, across, base, mate(0:*)
      integer :: here, previous

      here = v
      previous = across
      do while (representative(s%base, here) /= base)
         s%reached_from(here) = previous
         previous = mate(here)
         if (s%label(previous) == odd) call mark(s, previous, even)
         if (s%base(here) == here) s%base(here) = base
         if (s%base(previous) == previous) s%base(previous) = base
         here = s%reached_from(previous)
      end do
   end subroutine shrink

   !> The root of i in a forest of disjoint sets, halving the path on the way.
   integer function representative(parent, i) result(root)
      integer, intent(inout) :: parent(0:*)
      integer, intent(in) :: i

      root = i
      do while (parent(root) /= root)
         parent(root) = parent(parent(root))
         root = parent(root)
      end do
   end function representative

end module pfaffian_graph_matching
