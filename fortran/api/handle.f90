!> The updater of the public module and of pfaffian.h, which serves all four types.
module pfaffian_interface_handle
   use, intrinsic :: iso_c_binding, only: c_int, c_int64_t, c_double, c_ptr, c_loc, c_null_ptr, c_associated
   use pfaffian_base, only: pf_bad_argument
   use pfaffian_entries_updater_c, only: accept_c => accept
   use pfaffian_entries_updater_d, only: accept_d => accept
   use pfaffian_entries_updater_s, only: accept_s => accept
   use pfaffian_entries_updater_z, only: accept_z => accept
   use pfaffian_mode, only: enter_mode, leave_mode
   use pfaffian_updater_block, only: updater_header, header_of
   implicit none
   private
   public :: address, pfaffian_updater_accept, accept_block, describe_block

   !> It frees itself, and an assignment copies it.
   type, public :: pfaffian_updater
      real(c_double), allocatable :: private_block(:)
   end type pfaffian_updater

contains

   type(c_ptr) function address(updater)
      type(pfaffian_updater), intent(in), target :: updater

      address = c_null_ptr
      if (allocated(updater%private_block)) address = c_loc(updater%private_block)
   end function address

   subroutine pfaffian_updater_accept(updater, info)
      type(pfaffian_updater), intent(inout), target :: updater
      integer, intent(out) :: info
      integer :: callers_mode

      callers_mode = enter_mode()
      info = accept_block(address(updater))
      call leave_mode(callers_mode)
   end subroutine pfaffian_updater_accept

   integer(c_int) function accept_block(block) result(status) bind(c, name="view_accept")
      type(c_ptr), value, intent(in) :: block
      type(updater_header), pointer :: header

      status = pf_bad_argument
      if (.not. c_associated(block)) return
      header => header_of(block)
      select case (header%letter)
      case (iachar("s"))
         call accept_s(block, status)
      case (iachar("d"))
         call accept_d(block, status)
      case (iachar("c"))
         call accept_c(block, status)
      case default
         call accept_z(block, status)
      end select
   end function accept_block

   !> n, bytes  receive the order of an updater and the size of its block
   subroutine describe_block(block, n, bytes) bind(c, name="view_describe_block")
      type(c_ptr), value, intent(in) :: block
      integer(c_int), intent(out) :: n
      integer(c_int64_t), intent(out) :: bytes
      type(updater_header), pointer :: header

      header => header_of(block)
      n = header%n
      bytes = header%bytes
   end subroutine describe_block

end module pfaffian_interface_handle
