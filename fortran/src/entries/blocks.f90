!> Entry points for updaters of any type.
!>
!> blocks  those of count walkers, one after another
module pfaffian_entries_blocks
   use, intrinsic :: iso_c_binding, only: c_int, c_ptr
   use pfaffian_updater_block, only: updater_header, header_of, walker_block
   implicit none
   private
   public :: forget_proposals, count_proposed_rows

contains

   subroutine forget_proposals(blocks, count) bind(c, name="pfaffian_interface_forget_proposals")
      type(c_ptr), value, intent(in) :: blocks
      integer(c_int), value, intent(in) :: count
      type(updater_header), pointer :: header
      integer :: walker

      do walker = 1, count
         header => header_of(walker_block(blocks, walker))
         header%proposed = 0
      end do
   end subroutine forget_proposals

   !> How many new rows each walker has; 0 unless all have a proposal.
   integer(c_int) function count_proposed_rows(blocks, count) bind(c, name="pfaffian_interface_count_proposed_rows")
      type(c_ptr), value, intent(in) :: blocks
      integer(c_int), value, intent(in) :: count
      type(updater_header), pointer :: header
      integer :: walker

      count_proposed_rows = merge(huge(0), 0, count > 0)
      do walker = 1, count
         header => header_of(walker_block(blocks, walker))
         count_proposed_rows = min(count_proposed_rows, header%proposed)
      end do
   end function count_proposed_rows

end module pfaffian_entries_blocks
