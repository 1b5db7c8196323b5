!> What every routine shares: the codes and the way to BLAS.
module pfaffian_base
   use, intrinsic :: iso_c_binding, only: c_int
   implicit none
   private
   public :: has_results, allocation, blas_allocation, enter_blas, leave_blas

   integer, parameter, public :: pf_success = 0
   integer, parameter, public :: pf_out_of_range = 1  ! the value is a signed infinity or zero
   integer, parameter, public :: pf_not_finite = 2
   integer, parameter, public :: pf_no_memory = 3
   integer, parameter, public :: pf_bad_argument = 4
   integer, parameter, public :: pf_not_skew = 5
   integer, parameter, public :: pf_singular = 6
   integer, parameter, public :: pf_interrupted = 7
   integer, parameter, public :: pf_no_convergence = 8
   integer, parameter, public :: pf_inaccurate = 9    ! the value may miss the accuracy
   integer, parameter, public :: pf_no_proposal = 10
   integer, parameter, public :: pf_not_positive = 11  ! a chance is outside 0 and 1

   integer, parameter, public :: pf_auto = 0         ! blocked Aitken, partial pivoting, growth guard
   integer, parameter, public :: pf_aitken = 1       ! Aitken, full pivoting
   integer, parameter, public :: pf_householder = 2

   ! The layout of a caller's array is a sum of these, which stand for the fields of an array_layout.
   integer, parameter, public :: pf_lower = 1, pf_negate = 2, pf_skew_part = 4

   ! The most columns of delayed updates.
   integer, parameter, public :: widest_panel = 64

   interface
      integer(c_int) function room_for_blas() bind(c, name="pfaffian_room_for_blas")
         import :: c_int
         implicit none
      end function room_for_blas

      !> Around every call of BLAS; see gate.c.
      subroutine enter_blas() bind(c, name="pfaffian_enter_blas")
         implicit none
      end subroutine enter_blas

      subroutine leave_blas() bind(c, name="pfaffian_leave_blas")
         implicit none
      end subroutine leave_blas
   end interface

contains

   !> Whether the work was finished, even if its results need a warning.
   pure logical function has_results(status)
      integer, intent(in) :: status

      has_results = status <= pf_out_of_range .or. status == pf_inaccurate
   end function has_results

   !> The status that stands for the stat= of an allocate statement.
   pure integer function allocation(stat)
      integer, intent(in) :: stat

      allocation = merge(pf_success, pf_no_memory, stat == 0)
   end function allocation

   !> As allocation, for the last one before BLAS may be called, which needs some memory left.
   integer function blas_allocation(stat, calls_blas)
      integer, intent(in) :: stat
      logical, intent(in) :: calls_blas

      blas_allocation = allocation(stat)
      if (stat /= 0 .or. .not. calls_blas) return
      if (room_for_blas() == 0) blas_allocation = pf_no_memory
   end function blas_allocation

end module pfaffian_base
