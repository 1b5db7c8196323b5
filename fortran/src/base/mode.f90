!> The functions of mode.h, which put a call in the default floating-point mode.
module pfaffian_mode
   use, intrinsic :: iso_c_binding, only: c_int
   implicit none
   private
   public :: enter_mode, leave_mode

   interface
      integer(c_int) function enter_mode() bind(c, name="pfaffian_interface_enter_mode")
         import :: c_int
         implicit none
      end function enter_mode

      subroutine leave_mode(callers_mode) bind(c, name="pfaffian_interface_leave_mode")
         import :: c_int
         implicit none
         integer(c_int), value, intent(in) :: callers_mode
      end subroutine leave_mode
   end interface

end module pfaffian_mode
