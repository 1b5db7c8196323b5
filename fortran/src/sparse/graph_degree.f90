!> The approximate minimum degree order of Amestoy, Davis and Duff. It suits what has no small
!> levels: trees, networks, and lattices with long links.
!>
!> An eliminated vertex becomes a clique of its neighbours, which is kept as a list of members
!> rather than as edges. Vertices with the same neighbours are merged, and weigh more.
module pfaffian_graph_degree
   use, intrinsic :: iso_fortran_env, only: int64
   use pfaffian_base, only: pf_success, allocation
   use pfaffian_graph_search, only: is_hub, append_hubs
   use pfaffian_host, only: allow_interruption
   implicit none
   private
   public :: order_by_degree

   integer, parameter :: none = -1

   type :: vertex
      !> Its list is links(first : first + length - 1): so many cliques, and then plain neighbours.
      integer :: first = 0, length = 0, cliques = 0
      !> The weight is zero once it is merged or eliminated.
      integer :: weight = 0, degree = 0, stamp = none
      !> Chains of those with one degree, of those with one hash, and of those merged into it.
      integer :: previous = none, next = none, twin = none, follower = none, last_follower = none
   end type vertex

   !> members is not allocated once a later clique has swallowed it.
   type :: clique
      integer, allocatable :: members(:)
      !> The weight of all members, and of those outside the clique that is named in stamp.
      integer :: weight = 0, outside = 0, stamp = none
   end type clique

   type :: quotient_graph
      type(vertex), allocatable :: v(:)
      type(clique), allocatable :: c(:)
      integer, allocatable :: links(:), by_degree(:), by_hash(:), listed_by(:)
      integer :: least = 0, ordered = 0
   end type quotient_graph

contains

   !> starts, neighbours  the graph, in compressed rows
   !> order               receives its vertices in the order of elimination
   subroutine order_by_degree(n, starts, neighbours, order, status)
      integer, intent(in) :: n, starts(0:n), neighbours(0:starts(n) - 1)
      integer, intent(out) :: order(n), status
      type(quotient_graph) :: g
      integer, allocatable :: members(:), hashes(:)
      integer :: i, pivot, count, total

      allocate (g%v(0:n - 1), g%c(0:n - 1), g%links(0:starts(n) - 1), members(n), hashes(n), stat=status)
      if (status == 0) allocate (g%by_degree(0:n), g%by_hash(0:n - 1), g%listed_by(0:n - 1), source=none, stat=status)
      status = allocation(status)
      if (status /= pf_success) return
      g%links(:) = neighbours
      total = 0
      do i = 0, n - 1
         if (is_hub(n, starts, i)) cycle
         g%v(i) = vertex(first=starts(i), length=starts(i + 1) - starts(i), weight=1, degree=starts(i + 1) - starts(i), &
                         last_follower=i)
         call enlist(g, i)
         total = total + 1
      end do

      do while (g%ordered < total .and. status == pf_success)
         do while (g%by_degree(g%least) == none)
            g%least = g%least + 1
         end do
         pivot = g%by_degree(g%least)
         call delist(g, pivot)
         call emit(g, pivot, order)
         call gather_members(g, pivot, members, count)
         call measure_overlaps(g, pivot, members(:count))
         do i = 1, count
            call update_list(g, pivot, members(i), hashes(i))
            if (g%v(members(i))%length == 1) call emit(g, members(i), order)
         end do
         call merge_twins(g, members(:count), hashes)
         call form_clique(g, pivot, members(:count), total - g%ordered, status)
         call allow_interruption(status)
      end do
      if (status == pf_success) call append_hubs(n, starts, order, g%ordered)
   end subroutine order_by_degree

   pure subroutine enlist(g, i)
      type(quotient_graph), intent(inout) :: g
      integer, intent(in) :: i

      associate (v => g%v(i))
         v%previous = none
         v%next = g%by_degree(v%degree)
         if (v%next /= none) g%v(v%next)%previous = i
         g%by_degree(v%degree) = i
         g%least = min(g%least, v%degree)
      end associate
   end subroutine enlist

   pure subroutine delist(g, i)
      type(quotient_graph), intent(inout) :: g
      integer, intent(in) :: i

      associate (v => g%v(i))
         if (v%next /= none) g%v(v%next)%previous = v%previous
         if (v%previous /= none) g%v(v%previous)%next = v%next
         if (v%previous == none) g%by_degree(v%degree) = v%next
      end associate
   end subroutine delist

   !> Puts a vertex in the order, with those merged into it.
   pure subroutine emit(g, i, order)
      type(quotient_graph), intent(inout) :: g
      integer, intent(in) :: i
      integer, intent(inout) :: order(*)
      integer :: j

      g%v(i)%weight = 0
      j = i
      do while (j /= none)
         g%ordered = g%ordered + 1
         order(g%ordered) = j
         j = g%v(j)%follower
      end do
   end subroutine emit

   !> The neighbours of the pivot, stamped with its name. Its cliques are swallowed.
   subroutine gather_members(g, pivot, members, count)
      type(quotient_graph), intent(inout) :: g
      integer, intent(in) :: pivot
      integer, intent(out) :: members(*), count
      integer :: k, j, link

      count = 0
      do k = 0, g%v(pivot)%length - 1
         link = g%links(g%v(pivot)%first + k)
         if (k >= g%v(pivot)%cliques) then
            call take(link)
         else if (allocated(g%c(link)%members)) then
            do j = 1, size(g%c(link)%members)
               call take(g%c(link)%members(j))
            end do
            deallocate (g%c(link)%members)
         end if
      end do

   contains

      subroutine take(i)
         integer, intent(in) :: i

         if (g%v(i)%weight == 0 .or. g%v(i)%stamp == pivot) return
         g%v(i)%stamp = pivot
         count = count + 1
         members(count) = i
         call delist(g, i)
      end subroutine take

   end subroutine gather_members

   pure subroutine measure_overlaps(g, pivot, members)
      type(quotient_graph), intent(inout) :: g
      integer, intent(in) :: pivot, members(:)
      integer :: i, k

      do i = 1, size(members)
         do k = g%v(members(i))%first, g%v(members(i))%first + g%v(members(i))%cliques - 1
            associate (c => g%c(g%links(k)))
               c%outside = merge(c%outside, c%weight, c%stamp == pivot) - g%v(members(i))%weight
               c%stamp = pivot
            end associate
         end do
      end do
   end subroutine measure_overlaps

   !> Drops from the list of a member what the new clique covers, which always leaves room for that.
   !> The degree falls to a bound on the neighbours outside it.
   pure subroutine update_list(g, pivot, i, hash)
      type(quotient_graph), intent(inout) :: g
      integer, intent(in) :: pivot, i
      integer, intent(out) :: hash
      integer(int64) :: degree, names
      integer :: k, link, kept, cliques

      degree = 0
      names = 0
      kept = 0
      cliques = 0
      associate (v => g%v(i))
         do k = 0, v%length - 1
            link = g%links(v%first + k)
            if (k < v%cliques) then
               if (g%c(link)%outside == 0 .and. allocated(g%c(link)%members)) deallocate (g%c(link)%members)
               if (.not. allocated(g%c(link)%members)) cycle
               degree = degree + g%c(link)%outside
               cliques = cliques + 1
            else
               if (g%v(link)%weight == 0 .or. g%v(link)%stamp == pivot) cycle
               degree = degree + g%v(link)%weight
            end if
            names = names + link
            g%links(v%first + kept) = link
            kept = kept + 1
         end do
         g%links(v%first + kept) = g%links(v%first + cliques)
         g%links(v%first + cliques) = pivot
         v%cliques = cliques + 1
         v%length = kept + 1
         v%degree = int(min(int(v%degree, int64), degree))
      end associate
      hash = int(mod(names, size(g%v, kind=int64)))
   end subroutine update_list

   pure subroutine merge_twins(g, members, hashes)
      type(quotient_graph), intent(inout) :: g
      integer, intent(in) :: members(:), hashes(*)
      integer :: k, i, j

      do k = 1, size(members)
         i = members(k)
         if (g%v(i)%weight == 0) cycle
         j = g%by_hash(hashes(k))
         do while (j /= none)
            call merge_if_alike(g, i, j)
            j = merge(g%v(j)%twin, none, g%v(i)%weight > 0)
         end do
         if (g%v(i)%weight == 0) cycle
         g%v(i)%twin = g%by_hash(hashes(k))
         g%by_hash(hashes(k)) = i
      end do
      do k = 1, size(members)
         g%by_hash(hashes(k)) = none
      end do
   end subroutine merge_twins

   !> Merges i into j.
   pure subroutine merge_if_alike(g, i, j)
      type(quotient_graph), intent(inout) :: g
      integer, intent(in) :: i, j
      integer :: k, shared

      associate (v => g%v(i), w => g%v(j))
         if (v%length /= w%length) return
         do k = 0, v%length - 1
            g%listed_by(g%links(v%first + k)) = i
         end do
         shared = 0
         do k = 0, w%length - 1
            if (g%listed_by(g%links(w%first + k)) == i) shared = shared + 1
         end do
         do k = 0, v%length - 1
            g%listed_by(g%links(v%first + k)) = none
         end do
         if (shared < v%length) return
         w%weight = w%weight + v%weight
         v%weight = 0
         g%v(w%last_follower)%follower = i
         w%last_follower = v%last_follower
      end associate
   end subroutine merge_if_alike

   subroutine form_clique(g, pivot, members, remaining, status)
      type(quotient_graph), intent(inout) :: g
      integer, intent(in) :: pivot, remaining
      integer, intent(inout) :: members(:)
      integer, intent(out) :: status
      integer :: k, count

      count = 0
      do k = 1, size(members)
         if (g%v(members(k))%weight == 0) cycle
         count = count + 1
         members(count) = members(k)
         g%c(pivot)%weight = g%c(pivot)%weight + g%v(members(k))%weight
      end do
      do k = 1, count
         g%v(members(k))%degree = min(g%v(members(k))%degree + g%c(pivot)%weight, remaining) - g%v(members(k))%weight
         call enlist(g, members(k))
      end do
      allocate (g%c(pivot)%members, source=members(:count), stat=status)
      status = allocation(status)
   end subroutine form_clique

end module pfaffian_graph_degree
