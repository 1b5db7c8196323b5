!> Takahashi's recurrence, whatever the arithmetic: the inverse on the rows of each front, from the last front to the first.
!>
!> The rows that a front hands on are all in its parent. So the inverse there is known, and gives that on the others.
module pfaffian_back_traversal
   use pfaffian_base, only: pf_success, allocation
   use pfaffian_host, only: allow_interruption
   use pfaffian_pattern, only: pattern
   use pfaffian_traversal, only: front_tree, front_rows
   implicit none
   private
   public :: traverse_back

   !> An extension holds the factors, a block of the inverse for each front that is open, and the results.
   type, abstract, public :: inverse_blocks
   contains
      procedure(open_block), deferred :: invert
      procedure(take_entry), deferred :: take
      procedure(close_block), deferred :: release
   end type inverse_blocks

   abstract interface
      !> Finds the block of front k.
      !>
      !> parent     0 if it has none
      !> in_parent  the place there of each row that it handed on
      subroutine open_block(blocks, k, parent, in_parent, status)
         import :: inverse_blocks
         implicit none
         class(inverse_blocks), intent(inout), target :: blocks
         integer, intent(in) :: k, parent, in_parent(:)
         integer, intent(inout) :: status
      end subroutine open_block

      !> The entry (i, j) of the block of front k is the result e, which counts from 1.
      subroutine take_entry(blocks, k, i, j, e)
         import :: inverse_blocks
         implicit none
         class(inverse_blocks), intent(inout) :: blocks
         integer, intent(in) :: k, i, j, e
      end subroutine take_entry

      subroutine close_block(blocks, k)
         import :: inverse_blocks
         implicit none
         class(inverse_blocks), intent(inout) :: blocks
         integer, intent(in) :: k
      end subroutine close_block
   end interface

contains

   !> places   the pattern that the traversal was given. Its entries above the diagonal are taken.
   !> history  as the traversal left it
   subroutine traverse_back(blocks, places, fronts, history, status)
      class(inverse_blocks), intent(inout), target :: blocks
      type(pattern), intent(in) :: places
      type(front_tree), intent(in) :: fronts
      type(front_rows), intent(in) :: history(:)
      integer, intent(out) :: status
      integer, allocatable :: place(:), in_parent(:)
      integer :: k, parent, first_row, i, e

      allocate (place(0:places%n - 1), in_parent(places%n), stat=status)
      status = allocation(status)
      if (status /= pf_success) return
      do k = size(history), 1, -1
         parent = history(k)%parent
         associate (rows => history(k)%rows, done => history(k)%done)
            if (parent > 0) call number_rows(history(parent)%rows, place)
            do i = done + 1, size(rows)
               in_parent(i - done) = place(rows(i))
            end do
            call blocks%invert(k, parent, in_parent(:size(rows) - done), status)
            if (status == pf_success) call allow_interruption(status)
            if (status /= pf_success) return
            call number_rows(rows, place)
         end associate
         first_row = 0
         if (k > 1) first_row = fronts%ends(k - 1)
         do i = first_row, fronts%ends(k) - 1
            do e = places%starts(i), places%starts(i + 1) - 1
               if (places%columns(e) > i) call blocks%take(k, place(i), place(places%columns(e)), e + 1)
            end do
         end do
         if (parent > 0 .and. history(k)%sibling == 0) call blocks%release(parent)
         if (history(k)%last_child == 0) call blocks%release(k)
      end do
   end subroutine traverse_back

   pure subroutine number_rows(rows, place)
      integer, intent(in) :: rows(:)
      integer, intent(inout) :: place(0:)
      integer :: i

      do i = 1, size(rows)
         place(rows(i)) = i
      end do
   end subroutine number_rows

end module pfaffian_back_traversal
