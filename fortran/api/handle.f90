!> The updater of the public module, which serves all four types.
module pfaffian_interface_handle
   use, intrinsic :: iso_c_binding, only: c_double, c_ptr, c_loc, c_null_ptr
   use pfaffian_views, only: walker_accept
   implicit none
   private
   public :: address, pfaffian_updater_accept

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

      info = walker_accept(address(updater))
   end subroutine pfaffian_updater_accept

end module pfaffian_interface_handle
