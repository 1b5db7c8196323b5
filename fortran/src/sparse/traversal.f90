!> The multifrontal method, whatever the arithmetic.
!>
!> A front is a dense matrix that sums some rows of the sparse one and what earlier fronts, its children, left.
!> Only its first rows are complete, so only they can be pivots. One whose best pivot is too small is delayed,
!> for a later front to take. Rows of the sparse matrix count from 0, and those of a front from 1.
module pfaffian_traversal
   use, intrinsic :: iso_fortran_env, only: dp => real64
   use pfaffian_base, only: pf_success, allocation
   use pfaffian_graph_fronts, only: is_odd
   use pfaffian_graph_search, only: is_hub
   use pfaffian_host, only: allow_interruption
   use pfaffian_pattern, only: pattern
   implicit none
   private
   public :: traverse, eliminate_complete_rows, chain_fronts, swap, leftmost

   !> The fronts in their order of elimination, children first.
   type, public :: front_tree
      !> How many rows are eliminated with each front and before it, and how many children it has.
      integer, allocatable :: ends(:), children(:)
      !> The most entries held at once, if no pivot is delayed.
      real(dp) :: peak = 0
      !> The entries of all factors, likewise.
      real(dp) :: factor_size = 0
      !> So many rows at the end of a single front are not eliminated. They become its Schur complement.
      integer :: spared = 0
   end type front_tree

   !> The rows that a front hands on. Its delayed rows come first, and the rest ascend.
   type, public :: row_list
      integer, allocatable :: rows(:)
      integer :: delayed = 0, front = 0
   end type row_list

   !> The rows of a finished front, of which the first done were eliminated.
   type, public :: front_rows
      integer, allocatable :: rows(:)
      integer :: done = 0
      !> Other fronts, or 0 for none. Its sibling is the child before it.
      integer :: parent = 0, last_child = 0, sibling = 0
   end type front_rows

   !> The front in hand. An extension holds its numbers, the remainders that wait and the product of the pivots.
   type, abstract, public :: front
      !> Its place among the fronts.
      integer :: number = 0
      !> It takes the rows first_row .. last_row of the matrix, and the remainders first_child .. last_child.
      integer :: first_row = 0, last_row = -1, first_child = 1, last_child = 0
      !> It has m rows. So many of them are complete, and so many come before the border.
      integer :: m = 0, complete = 0, inner = 0
      !> The first row of the matrix's border; see border_of.
      integer :: border = 0
      !> So many rows are eliminated. The updates of the columns from panel_start to there are still pending.
      integer :: done = 0, panel_start = 1
      !> Which row of the matrix each row of the front is. While it is assembled, place gives the reverse.
      integer, allocatable :: rows(:), place(:)
      type(row_list), allocatable :: waiting(:)
      !> Whether the Pfaffian has turned out to be zero, and whether the number of exchanges is odd.
      logical :: is_singular = .false., is_exchanged_oddly = .false.
      !> If allocated, the factors are kept, and this receives the rows of each front.
      type(front_rows), allocatable :: history(:)
   contains
      !> Sums its rows of the matrix and the remainders of its children, which are freed.
      procedure(step), deferred :: assemble
      !> Eliminates row done + 1 with its best partner and adds 2 to done, unless that pivot is too small.
      procedure(step), deferred :: try_pivot
      !> Applies the pending updates.
      procedure(step), deferred :: apply_panel
      !> Keeps the rows after done as the remainder first_child, and the factors if they are wanted.
      procedure(step), deferred :: hand_on
      !> Exchanges the numbers of two rows and columns i < j.
      procedure(exchange_numbers), deferred :: exchange
   end type front

   abstract interface
      subroutine step(f, status)
         import :: front
         implicit none
         class(front), intent(inout), target :: f
         integer, intent(inout) :: status
      end subroutine step

      subroutine exchange_numbers(f, i, j)
         import :: front
         implicit none
         class(front), intent(inout), target :: f
         integer, intent(in) :: i, j
      end subroutine exchange_numbers
   end interface

contains

   !> Eliminates a whole matrix.
   !>
   !> f     new, with room for as many remainders as there are fronts
   !> rows  the pattern of the matrix, of which only the entries above the diagonal are needed
   !> sign  the Pfaffian is this, 1, -1 or 0, times the product of the pivots
   subroutine traverse(f, rows, fronts, sign, status)
      class(front), intent(inout), target :: f
      type(pattern), intent(in) :: rows
      type(front_tree), intent(in) :: fronts
      integer, intent(out) :: sign, status
      integer, allocatable :: sequence(:)
      integer :: k, i, eliminated

      sign = 0
      allocate (f%waiting(size(fronts%ends)), f%place(0:rows%n - 1), f%rows(rows%n), sequence(rows%n), stat=status)
      status = allocation(status)
      if (status /= pf_success) return
      f%place(:) = 0
      f%border = border_of(rows%n, rows%starts)
      eliminated = 0
      do k = 1, size(fronts%ends)
         f%number = k
         f%first_row = f%last_row + 1
         f%last_row = fronts%ends(k) - 1
         f%first_child = f%last_child - fronts%children(k) + 1
         call list_rows(f, rows, fronts%spared)
         call f%assemble(status)
         do i = 1, f%m
            f%place(f%rows(i)) = 0
         end do
         f%done = 0
         f%panel_start = 1
         if (status == pf_success) call eliminate_complete_rows(f, status)
         if (status == pf_success) call f%apply_panel(status)
         ! With nothing outside the front to wait for, rows are left only if they are zero.
         if (status /= pf_success .or. (f%done < f%complete .and. f%complete + fronts%spared == f%m)) return
         sequence(eliminated + 1:eliminated + f%done) = f%rows(:f%done)
         eliminated = eliminated + f%done

         call list_remainder(f, status)
         if (status == pf_success) call f%hand_on(status)
         if (k < size(fronts%ends)) call allow_interruption(status)
         if (status /= pf_success .or. f%is_singular) return
      end do
      sign = merge(-1, 1, is_odd(eliminated, sequence))
   end subroutine traverse

   !> As many as have a pivot. The last updates are left pending.
   subroutine eliminate_complete_rows(f, status)
      class(front), intent(inout), target :: f
      integer, intent(inout) :: status
      integer :: untried, done_before_round, done_before_try

      done_before_round = f%done
      untried = f%complete
      do while (f%done + 2 <= f%complete .and. status == pf_success)
         if (untried <= f%done) then
            ! Rows that failed may pass now, if others have gone since.
            if (f%done == done_before_round) exit
            done_before_round = f%done
            untried = f%complete
         end if
         done_before_try = f%done
         call f%try_pivot(status)
         if (f%done > done_before_try) cycle
         call swap(f, f%done + 1, untried)
         untried = untried - 1
      end do
   end subroutine eliminate_complete_rows

   !> Exchanges two rows and columns i <= j of the front.
   subroutine swap(f, i, j)
      class(front), intent(inout), target :: f
      integer, value, intent(in) :: i, j
      integer :: held

      if (i == j) return
      call f%exchange(i, j)
      f%is_exchanged_oddly = .not. f%is_exchanged_oddly
      held = f%rows(i)
      f%rows(i) = f%rows(j)
      f%rows(j) = held
   end subroutine swap

   !> The first column that must see an exchange.
   pure integer function leftmost(f)
      class(front), intent(in) :: f

      leftmost = merge(1, f%panel_start, allocated(f%history))
   end function leftmost

   !> Fronts for a matrix of this half-width, each the only child of the next. A dense matrix gets one.
   subroutine chain_fronts(n, width, fronts, status)
      integer, intent(in) :: n, width
      type(front_tree), intent(out) :: fronts
      integer, intent(out) :: status
      integer, parameter :: fewest_rows = 16
      integer :: length, count, k

      length = max(fewest_rows, width + mod(width, 2))
      count = max(n/length, 1)
      fronts%factor_size = n*real(min(n, length + width), dp)
      allocate (fronts%ends(count), fronts%children(count), stat=status)
      status = allocation(status)
      if (status /= pf_success) return
      do k = 1, count
         fronts%ends(k) = merge(k*length, n, k < count)
         fronts%children(k) = min(k - 1, 1)
      end do
   end subroutine chain_fronts

   !> The first of the few nearly full rows at the end of a bordered matrix, or n if there are none.
   !>
   !> They sum up all the others, so they grow, and would delay every pivot. But like the right-hand
   !> sides of a system they pass that growth to no other row, so pivoting overlooks them.
   pure integer function border_of(n, starts) result(border)
      integer, intent(in) :: n, starts(0:n)
      integer, parameter :: widest = 64

      do border = 0, n - 1
         if (is_hub(n, starts, border)) exit
      end do
      if (border < n - widest) border = n
   end function border_of

   !> The delayed rows, the front's own, and then the rest in ascending order. So the rows of each child keep
   !> their order, and its triangle stays a lower one.
   pure subroutine list_rows(f, rows, spared)
      class(front), intent(inout) :: f
      type(pattern), intent(in) :: rows
      integer, intent(in) :: spared
      integer :: c, i

      f%m = 0
      do c = f%first_child, f%last_child
         call add_new(f%waiting(c)%rows(:f%waiting(c)%delayed), -1, f%place, f%rows, f%m)
      end do
      do i = f%first_row, f%last_row
         f%m = f%m + 1
         f%rows(f%m) = i
      end do
      f%complete = f%m
      call add_new(rows%columns(rows%starts(f%first_row):rows%starts(f%last_row + 1) - 1), f%last_row, f%place, f%rows, f%m)
      do c = f%first_child, f%last_child
         call add_new(f%waiting(c)%rows, f%last_row, f%place, f%rows, f%m)
      end do
      call sort(f%rows(f%complete + 1:f%m))
      f%inner = f%complete + count(f%rows(f%complete + 1:f%m) < f%border) - spared
      f%complete = f%complete - spared
      do i = 1, f%m
         f%place(f%rows(i)) = i
      end do
   end subroutine list_rows

   !> The rows that are left take the place of the first child among those that wait.
   pure subroutine list_remainder(f, status)
      class(front), intent(inout) :: f
      integer, intent(out) :: status
      integer :: c

      if (allocated(f%history)) then
         do c = f%first_child, f%last_child
            f%history(f%waiting(c)%front)%parent = f%number
            f%history(f%waiting(c)%front)%sibling = f%history(f%number)%last_child
            f%history(f%number)%last_child = f%waiting(c)%front
         end do
      end if
      f%last_child = f%first_child
      f%waiting(f%last_child) = row_list(delayed=f%complete - f%done, front=f%number)
      allocate (f%waiting(f%last_child)%rows(f%m - f%done), stat=status)
      status = allocation(status)
      if (status == pf_success) f%waiting(f%last_child)%rows(:) = f%rows(f%done + 1:f%m)
      if (status /= pf_success .or. .not. allocated(f%history)) return
      f%history(f%number)%done = f%done
      allocate (f%history(f%number)%rows, source=f%rows(:f%m), stat=status)
      status = allocation(status)
   end subroutine list_remainder

   pure subroutine add_new(candidates, above, place, rows, m)
      integer, intent(in) :: candidates(:), above
      integer, intent(inout) :: place(0:*), rows(*), m
      integer :: k

      do k = 1, size(candidates)
         if (candidates(k) <= above .or. place(candidates(k)) > 0) cycle
         m = m + 1
         rows(m) = candidates(k)
         place(candidates(k)) = m
      end do
   end subroutine add_new

   !> Shell's method: the lists are short, and made of sorted runs.
   pure subroutine sort(x)
      integer, intent(inout) :: x(:)
      integer :: gap, i, j, held

      gap = size(x)
      do while (gap > 1)
         gap = gap/3 + 1
         do i = gap + 1, size(x)
            held = x(i)
            do j = i, gap + 1, -gap
               if (x(j - gap) <= held) exit
               x(j) = x(j - gap)
            end do
            x(j) = held
         end do
      end do
   end subroutine sort

end module pfaffian_traversal
