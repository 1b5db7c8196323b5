!> What host.h offers, and the compiler's name.
module pfaffian_host
   use, intrinsic :: iso_c_binding, only: c_int, c_char, c_ptr, c_loc, c_null_ptr
   use, intrinsic :: iso_fortran_env, only: compiler_version
   use pfaffian_base, only: refinement_step
   implicit none
   private
   public :: poll, count_threads, describe

   character(*), parameter, public :: compiler_name = compiler_version()

   interface
      integer(c_int) function host_must_stop(step) bind(c, name="pfaffian_must_stop")
         import :: c_int, c_ptr
         implicit none
         type(c_ptr), value, intent(in) :: step
      end function host_must_stop

      integer(c_int) function count_threads() bind(c, name="pfaffian_thread_count")
         import :: c_int
         implicit none
      end function count_threads

      subroutine describe(text, length) bind(c, name="pfaffian_describe")
         import :: c_int, c_char
         implicit none
         integer(c_int), value, intent(in) :: length
         character(kind=c_char, len=1), intent(inout) :: text(length)
      end subroutine describe
   end interface

contains

   !> The stop_request that asks the host.
   logical function poll(step)
      type(refinement_step), intent(in), optional :: step
      type(refinement_step), target :: copy

      if (present(step)) copy = step
      poll = host_must_stop(merge(c_loc(copy), c_null_ptr, present(step))) /= 0
   end function poll

end module pfaffian_host
