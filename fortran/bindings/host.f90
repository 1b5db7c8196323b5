!> The functions of host.c, and the compiler's name.
module pfaffian_host
   use, intrinsic :: iso_c_binding, only: c_int, c_char
   use, intrinsic :: iso_fortran_env, only: compiler_version
   implicit none
   private
   public :: poll, host_round, host_has_avx2, host_blas_threads, host_blas_name

   character(*), parameter, public :: compiler_name = compiler_version()

   interface
      integer(c_int) function host_interrupted() bind(c, name="pfaffian_interrupted")
         import :: c_int
         implicit none
      end function host_interrupted

      subroutine host_round(direction) bind(c, name="pfaffian_round")
         import :: c_int
         implicit none
         integer(c_int), value, intent(in) :: direction
      end subroutine host_round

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

   logical function poll()
      poll = host_interrupted() /= 0
   end function poll

end module pfaffian_host
