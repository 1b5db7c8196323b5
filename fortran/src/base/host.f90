!> The program that called the library, the machine under it, and the compiler's name.
module pfaffian_host
   use, intrinsic :: iso_c_binding, only: c_int, c_double, c_char, c_ptr, c_loc, c_null_ptr
   use, intrinsic :: iso_fortran_env, only: compiler_version
   use pfaffian_base, only: pf_interrupted
   implicit none
   private
   public :: allow_interruption, report_step, count_threads, memory_limit, describe

   character(*), parameter, public :: compiler_name = compiler_version()

   !> A finished step in the refinement of a matrix of order n. bits is 0 for the test for zero.
   type, bind(c), public :: refinement_step
      integer(c_int) :: n = 0, bits = 0
      real(c_double) :: error = 0
   end type refinement_step

   !> So many products of two words are too quick to be worth a report.
   real(c_double), parameter, public :: silent_work = 1.0e5_c_double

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

      real(c_double) function memory_limit(process) bind(c, name="pfaffian_memory_limit")
         import :: c_double, c_char
         implicit none
         character(kind=c_char, len=1), intent(in) :: process(*)
      end function memory_limit

      subroutine describe(text, length) bind(c, name="pfaffian_describe")
         import :: c_int, c_char
         implicit none
         integer(c_int), value, intent(in) :: length
         character(kind=c_char, len=1), intent(inout) :: text(length)
      end subroutine describe
   end interface

contains

   !> Long work calls this every so often.
   !>
   !> status  becomes pf_interrupted if the host of this thread wants the work abandoned
   subroutine allow_interruption(status)
      integer, intent(inout) :: status

      if (host_must_stop(c_null_ptr) /= 0) status = pf_interrupted
   end subroutine allow_interruption

   !> As allow_interruption, and tells the host of a step.
   subroutine report_step(step, status)
      type(refinement_step), intent(in), target :: step
      integer, intent(inout) :: status

      if (host_must_stop(c_loc(step)) /= 0) status = pf_interrupted
   end subroutine report_step

end module pfaffian_host
