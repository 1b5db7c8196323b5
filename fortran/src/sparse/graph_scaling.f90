!> Scales a sparse matrix so that no entry is much above 1, yet one of about 1 can be chosen in
!> every row and column. The scales are the dual solution of an assignment problem on the logarithms,
!> solved by shortest augmenting paths. Balancing the rows alone leaves far worse matrices.
module pfaffian_graph_scaling
   use, intrinsic :: iso_fortran_env, only: dp => real64
   use pfaffian_base, only: pf_success, pf_singular, allocation
   use pfaffian_host, only: allow_interruption
   implicit none
   private
   public :: scale_by_assignment

   integer, parameter :: none = -1
   real(dp), parameter :: unreached = huge(1.0_dp)

   ! Any shifts are exact, and two of these can be added.
   real(dp), parameter :: widest_shift = 2.0_dp**29

   !> Columns by distance, least first. A column is pushed again when its distance falls.
   type :: heap
      real(dp), allocatable :: keys(:)
      integer, allocatable :: items(:)
      integer :: size = 0
   end type heap

contains

   !> starts, neighbours  a symmetric pattern, as for match_perfectly
   !> sizes               the base-2 logarithm of each entry's magnitude
   !> shifts              entry (i, j) is to be multiplied by 2**(shifts(i) + shifts(j))
   !> status              pf_singular if the pattern alone makes the matrix so
   subroutine scale_by_assignment(n, starts, neighbours, sizes, shifts, status)
      integer, intent(in) :: n, starts(0:n), neighbours(0:*)
      real(dp), intent(in) :: sizes(0:*)
      integer, intent(out) :: shifts(0:n - 1), status
      real(dp), allocatable :: u(:), v(:), distance(:)
      integer, allocatable :: column_of(:), row_of(:), reached_from(:), touched(:)
      logical, allocatable :: settled(:)
      type(heap) :: pending
      integer :: i, e, count

      shifts = 0
      allocate (u(0:n - 1), v(0:n - 1), distance(0:n - 1), column_of(0:n - 1), row_of(0:n - 1), reached_from(0:n - 1), &
                touched(n), settled(0:n - 1), pending%keys(starts(n)), pending%items(starts(n)), stat=status)
      status = allocation(status)
      if (any(starts(1:) == starts(:n - 1))) status = pf_singular
      if (status /= pf_success) return

      ! The slack -sizes - u(i) - v(j) is never negative, and zero for assigned entries.
      do i = 0, n - 1
         v(i) = -maxval(sizes(starts(i):starts(i + 1) - 1))/2
      end do
      column_of(:) = none
      row_of(:) = none
      do i = 0, n - 1
         u(i) = unreached
         do e = starts(i), starts(i + 1) - 1
            u(i) = min(u(i), -sizes(e) - v(neighbours(e)))
         end do
         do e = starts(i), starts(i + 1) - 1
            if (-sizes(e) - v(neighbours(e)) > u(i) .or. row_of(neighbours(e)) /= none) cycle
            column_of(i) = neighbours(e)
            row_of(neighbours(e)) = i
            exit
         end do
      end do

      distance(:) = unreached
      settled(:) = .false.
      do i = 0, n - 1
         if (column_of(i) /= none) cycle
         call assign_row(i)
         call allow_interruption(status)
         if (status /= pf_success) return
      end do
      shifts = nint(max(-widest_shift, min(widest_shift, (u + v)/2)))

   contains

      subroutine assign_row(root)
         integer, intent(in) :: root
         real(dp) :: reach, shortest
         integer :: row, column, free, k

         count = 0
         pending%size = 0
         shortest = unreached
         free = none
         call relax(root, 0.0_dp, shortest, free)
         do while (pending%size > 0)
            call pop(pending, reach, column)
            if (reach >= shortest) exit
            if (settled(column)) cycle
            settled(column) = .true.
            call relax(row_of(column), reach, shortest, free)
         end do
         if (free == none) then
            status = pf_singular
            return
         end if

         u(root) = u(root) + shortest
         do k = 1, count
            column = touched(k)
            if (settled(column)) then
               u(row_of(column)) = u(row_of(column)) + (shortest - distance(column))
               v(column) = v(column) - (shortest - distance(column))
            end if
            settled(column) = .false.
            distance(column) = unreached
         end do
         do while (free /= none)
            row = reached_from(free)
            row_of(free) = row
            column = column_of(row)
            column_of(row) = free
            free = column
         end do
      end subroutine assign_row

      !> Follows the entries of a row at this distance, and notes the nearest free column.
      subroutine relax(row, reach, shortest, free)
         integer, intent(in) :: row
         real(dp), intent(in) :: reach
         real(dp), intent(inout) :: shortest
         integer, intent(inout) :: free
         real(dp) :: through
         integer :: entry, column

         do entry = starts(row), starts(row + 1) - 1
            column = neighbours(entry)
            through = reach + max(-sizes(entry) - v(column) - u(row), 0.0_dp)
            if (through >= min(distance(column), shortest)) cycle
            if (distance(column) == unreached) then
               count = count + 1
               touched(count) = column
            end if
            distance(column) = through
            reached_from(column) = row
            if (row_of(column) == none) then
               shortest = through
               free = column
            else
               call push(pending, through, column)
            end if
         end do
      end subroutine relax

   end subroutine scale_by_assignment

   pure subroutine push(h, key, item)
      type(heap), intent(inout) :: h
      real(dp), intent(in) :: key
      integer, intent(in) :: item
      integer :: hole

      h%size = h%size + 1
      hole = h%size
      do while (hole > 1)
         if (h%keys(hole/2) <= key) exit
         h%keys(hole) = h%keys(hole/2)
         h%items(hole) = h%items(hole/2)
         hole = hole/2
      end do
      h%keys(hole) = key
      h%items(hole) = item
   end subroutine push

   pure subroutine pop(h, key, item)
      type(heap), intent(inout) :: h
      real(dp), intent(out) :: key
      integer, intent(out) :: item
      integer :: hole, child

      key = h%keys(1)
      item = h%items(1)
      hole = 1
      do while (hole <= (h%size - 1)/2)
         child = 2*hole
         if (h%keys(child + 1) < h%keys(child)) child = child + 1
         if (h%keys(h%size) <= h%keys(child)) exit
         h%keys(hole) = h%keys(child)
         h%items(hole) = h%items(child)
         hole = child
      end do
      h%keys(hole) = h%keys(h%size)
      h%items(hole) = h%items(h%size)
      h%size = h%size - 1
   end subroutine pop

end module pfaffian_graph_scaling
