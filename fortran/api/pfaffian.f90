!> The public interface of the Fortran 90 library; every other module is private to it.
module pfaffian
   use pfaffian_base, only: pf_success, pf_out_of_range, pf_not_finite, pf_no_memory, pf_bad_argument, &
                            pf_auto, pf_aitken, pf_householder
   use pfaffian_interface_s, only: skew_pfaffian, skew_slogpf, skew_factor, skew_tridiagonalize
   use pfaffian_interface_d, only: skew_pfaffian, skew_slogpf, skew_factor, skew_tridiagonalize
   use pfaffian_interface_c, only: skew_pfaffian, skew_slogpf, skew_factor, skew_tridiagonalize
   use pfaffian_interface_z, only: skew_pfaffian, skew_slogpf, skew_factor, skew_tridiagonalize
   implicit none
   private
   public :: skew_pfaffian, skew_slogpf, skew_factor, skew_tridiagonalize
   public :: pf_success, pf_out_of_range, pf_not_finite, pf_no_memory, pf_bad_argument
   public :: pf_auto, pf_aitken, pf_householder
end module pfaffian
