!> The C functions for a host, and the compiler's name.
module pfaffian_host
   use, intrinsic :: iso_c_binding, only: c_int, c_char, c_double
   use, intrinsic :: iso_fortran_env, only: compiler_version
   use pfaffian_base, only: refinement_step
   implicit none
   private
   public :: poll, host_raise_interruption, host_guard_blas, host_room_for_threads, host_has_avx2
   public :: host_blas_threads, host_blas_name

   character(*), parameter, public :: compiler_name = compiler_version()

   interface
      integer(c_int) function host_interrupted() bind(c, name="pfaffian_interrupted")
         import :: c_int
         implicit none
      end function host_interrupted

      integer(c_int) function host_report_step(n, bits, error) bind(c, name="pfaffian_report_step")
         import :: c_int, c_double
         implicit none
         integer(c_int), value, intent(in) :: n, bits
         real(c_double), value, intent(in) :: error
      end function host_report_step

      subroutine host_raise_interruption() bind(c, name="pfaffian_raise_interruption")
         implicit none
      end subroutine host_raise_interruption

      subroutine host_guard_blas() bind(c, name="pfaffian_guard_blas")
         implicit none
      end subroutine host_guard_blas

      integer(c_int) function host_room_for_threads(count) bind(c, name="pfaffian_room_for_threads")
         import :: c_int
         implicit none
         integer(c_int), value, intent(in) :: count
      end function host_room_for_threads

      integer(c_int) function host_has_avx2() bind(c, name="pfaffian_has_avx2")
         import :: c_int
         implicit none
      end function host_has_avx2

      integer(c_int) function host_blas_threads() bind(c, name="pfaffian_blas_threads")
         import :: c_int
         implicit none
      end function host_blas_threads

      subroutine host_blas_name(name, length) bind(c, name="pfaffian_blas_name")
         import :: c_int, c_char
         implicit none
         integer(c_int), value, intent(in) :: length
         character(kind=c_char, len=1), intent(inout) :: name(length)
      end subroutine host_blas_name
   end interface

contains

   logical function poll(step)
      type(refinement_step), intent(in), optional :: step

      if (present(step)) then
         poll = host_report_step(step%n, step%bits, step%error) /= 0
      else
         poll = host_interrupted() /= 0
      end if
   end function poll

end module pfaffian_host
