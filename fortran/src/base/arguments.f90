!> What callers give and get, in the form that crosses entries.h.
module pfaffian_arguments
   use, intrinsic :: iso_c_binding, only: c_int, c_int64_t, c_double
   use pfaffian_base, only: pf_success, pf_not_finite, pf_auto
   use pfaffian_layout, only: array_layout, decoded
   implicit none
   private
   public :: layout_of, is_fatal

   !> The accuracy that asks for no check: infinity.
   real(c_double), parameter, public :: one_pass = transfer(int(z"7FF0000000000000", c_int64_t), 1.0_c_double)

   !> Describes an array a(n, n, count, summands) of a caller's matrices.
   type, bind(c), public :: dense_input
      integer(c_int) :: n, count = 1
      !> An integer that a double cannot hold is a sum of several, and the first of them is that sum, rounded.
      integer(c_int) :: summands = 1
      !> A sum of pf_lower, pf_negate and pf_skew_part.
      integer(c_int) :: layout
      !> Not zero if a matrix that is not finite is to give NaN rather than an error.
      integer(c_int) :: nan_passes = 0
      !> The check for skewness accepts max |a + a^T| <= atol + rtol max |a|. There is none if rtol is negative.
      real(c_double) :: rtol = -1, atol = 0
   end type dense_input

   !> Describes a caller's matrix in compressed rows: starts(n + 1), columns(entries) and values(entries, summands).
   !> The other fields are as for dense_input.
   type, bind(c), public :: sparse_input
      integer(c_int) :: n, entries, summands = 1
      !> The number of the first row, column and entry.
      integer(c_int) :: first = 0
      integer(c_int) :: layout
      real(c_double) :: rtol = -1, atol = 0
   end type sparse_input

   !> What a sparse elimination is allowed. A negative number leaves that to the library.
   type, bind(c), public :: sparse_limits
      !> The half-width up to which the matrix is taken as a band.
      integer(c_int) :: widest_band = -1
      !> In bytes.
      real(c_double) :: memory = -1
      !> For one elimination with many digits, in products of two words.
      real(c_double) :: work = -1
   end type sparse_limits

   !> A Pfaffian comes as its value, as its sign and logarithm, or as a mantissa and a power of ten.
   integer(c_int), parameter, public :: as_value = 0, as_logarithm = 1, as_decimal = 2

   !> How a Pfaffian is wanted.
   type, bind(c), public :: request
      !> That of the first pass.
      integer(c_int) :: method = pf_auto
      integer(c_int) :: form = as_value
      !> The relative error to accept: 0 for the default, and infinity for one pass without a check.
      real(c_double) :: accuracy = 0
   end type request

   type, bind(c), public :: outcome
      !> The largest error among the results that miss their accuracy; 0 if none does.
      real(c_double) :: worst_error = 0
      !> pf_success, pf_out_of_range, or the error that ended the work at the item first_bad.
      integer(c_int) :: status = pf_success, first_bad = 1
   end type outcome

contains

   !> How to read each matrix of a stack.
   pure type(array_layout) function layout_of(given)
      type(dense_input), intent(in) :: given

      layout_of = decoded(given%layout, given%rtol, given%atol)
   end function layout_of

   !> Whether the status of one matrix ends the work on its stack.
   pure logical function is_fatal(status, given)
      integer, intent(in) :: status
      type(dense_input), intent(in) :: given

      is_fatal = status /= pf_success .and. .not. (status == pf_not_finite .and. given%nan_passes /= 0)
   end function is_fatal

end module pfaffian_arguments
