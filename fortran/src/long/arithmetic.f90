!> The kinds of number in arithmetic.h, which describes their operations.
module pfaffian_arithmetic
   use, intrinsic :: iso_c_binding, only: c_int, c_int64_t, c_double, c_ptr, c_null_ptr
   use pfaffian_product_z, only: scaled_product, multiply
   implicit none
   private
   public :: fingerprint, draw_small_prime, root_of_minus_one
   public :: use_limbs, use_prime, use_residues, convert, combine, negate, invert, measure, approximate
   public :: is_prime, size_of_difference, export_digits, rounded

   integer, parameter, public :: most_terms = 64, most_limbs = 513

   !> Long numbers come and go as digits to the base 2**digit_bits, which doubles can hold.
   integer, parameter, public :: digit_bits = 48, most_digits = most_limbs*64/digit_bits

   real(c_double), parameter, public :: no_size = -1.0e300_c_double

   type, bind(c), public :: arithmetic
      type(c_ptr) :: operations = c_null_ptr
      integer(c_int) :: words = 0, bits = 0
      integer(c_int64_t) :: prime = 0, drawn = 0, powers(3) = 0, quotients(3) = 0
   end type arithmetic

   !> a(:, i, part, j) is a part of the entry (i, j).
   type, public :: long_matrix
      integer(c_int64_t), allocatable :: a(:, :, :, :)
   end type long_matrix

   type, bind(c), public :: term
      type(c_ptr) :: column, weight
      integer(c_int) :: sign
   end type term

   interface
      subroutine use_limbs(numbers, limbs) bind(c, name="pfaffian_use_limbs")
         import :: arithmetic, c_int
         implicit none
         type(arithmetic), intent(inout) :: numbers
         integer(c_int), value, intent(in) :: limbs
      end subroutine use_limbs

      subroutine use_prime(numbers, prime) bind(c, name="pfaffian_use_prime")
         import :: arithmetic, c_int64_t
         implicit none
         type(arithmetic), intent(inout) :: numbers
         integer(c_int64_t), value, intent(in) :: prime
      end subroutine use_prime

      subroutine use_residues(numbers, count, entries) bind(c, name="pfaffian_use_residues")
         import :: arithmetic, c_int64_t, c_double
         implicit none
         type(arithmetic), intent(inout) :: numbers
         integer(c_int64_t), value, intent(in) :: count
         real(c_double), intent(in) :: entries(count)
      end subroutine use_residues

      subroutine convert(numbers, m, x, shifts, y) bind(c, name="pfaffian_convert")
         import :: arithmetic, c_int, c_int64_t, c_double
         implicit none
         type(arithmetic), intent(in) :: numbers
         integer(c_int), value, intent(in) :: m
         real(c_double), intent(in) :: x(m)
         integer(c_int64_t), intent(in) :: shifts(m)
         integer(c_int64_t), intent(inout) :: y(*)
      end subroutine convert

      subroutine combine(numbers, m, count, terms, y) bind(c, name="pfaffian_combine")
         import :: arithmetic, term, c_int, c_int64_t
         implicit none
         type(arithmetic), intent(inout) :: numbers
         integer(c_int), value, intent(in) :: m, count
         type(term), intent(in) :: terms(count)
         integer(c_int64_t), intent(inout) :: y(*)
      end subroutine combine

      subroutine negate(numbers, m, x) bind(c, name="pfaffian_negate")
         import :: arithmetic, c_int, c_int64_t
         implicit none
         type(arithmetic), intent(in) :: numbers
         integer(c_int), value, intent(in) :: m
         integer(c_int64_t), intent(inout) :: x(*)
      end subroutine negate

      subroutine invert(numbers, x, y) bind(c, name="pfaffian_invert")
         import :: arithmetic, c_int64_t
         implicit none
         type(arithmetic), intent(in) :: numbers
         integer(c_int64_t), intent(in) :: x(*)
         integer(c_int64_t), intent(inout) :: y(*)
      end subroutine invert

      subroutine measure(numbers, m, x, sizes) bind(c, name="pfaffian_measure")
         import :: arithmetic, c_int, c_int64_t, c_double
         implicit none
         type(arithmetic), intent(in) :: numbers
         integer(c_int), value, intent(in) :: m
         integer(c_int64_t), intent(in) :: x(*)
         real(c_double), intent(inout) :: sizes(m)
      end subroutine measure

      real(c_double) function approximate(numbers, x, power) bind(c, name="pfaffian_approximate")
         import :: arithmetic, c_int64_t, c_double
         implicit none
         type(arithmetic), intent(in) :: numbers
         integer(c_int64_t), intent(in) :: x(*)
         integer(c_int64_t), intent(out) :: power
      end function approximate

      integer(c_int) function is_prime(n) bind(c, name="pfaffian_is_prime")
         import :: c_int, c_int64_t
         implicit none
         integer(c_int64_t), value, intent(in) :: n
      end function is_prime

      !> For numbers of limbs. See limbs.c.
      real(c_double) function size_of_difference(shorter, x, longer, y) bind(c, name="pfaffian_size_of_difference")
         import :: arithmetic, c_int64_t, c_double
         implicit none
         type(arithmetic), intent(in) :: shorter, longer
         integer(c_int64_t), intent(in) :: x(*), y(*)
      end function size_of_difference

      subroutine export_digits(numbers, x, digits, power) bind(c, name="pfaffian_export_digits")
         import :: arithmetic, c_int64_t, c_double, most_digits
         implicit none
         type(arithmetic), intent(in) :: numbers
         integer(c_int64_t), intent(in) :: x(*)
         real(c_double), intent(out) :: digits(most_digits)
         integer(c_int64_t), intent(out) :: power
      end subroutine export_digits

      integer(c_int64_t) function fingerprint(count, entries) bind(c, name="pfaffian_fingerprint")
         import :: c_int64_t, c_double
         implicit none
         integer(c_int64_t), value, intent(in) :: count
         real(c_double), intent(in) :: entries(count)
      end function fingerprint

      integer(c_int64_t) function draw_small_prime(state, top) bind(c, name="pfaffian_draw_small_prime")
         import :: c_int64_t
         implicit none
         integer(c_int64_t), intent(inout) :: state
         integer(c_int64_t), value, intent(in) :: top
      end function draw_small_prime

      integer(c_int64_t) function root_of_minus_one(prime) bind(c, name="pfaffian_root_of_minus_one")
         import :: c_int64_t
         implicit none
         integer(c_int64_t), value, intent(in) :: prime
      end function root_of_minus_one
   end interface

contains

   !> x  the parts of a number
   type(scaled_product) function rounded(numbers, x)
      type(arithmetic), intent(in) :: numbers
      integer(c_int64_t), intent(in) :: x(:, :)
      real(c_double) :: values(2)
      integer(c_int64_t) :: powers(2)
      integer :: part

      values = 0
      powers = 0
      do part = 1, size(x, 2)
         values(part) = approximate(numbers, x(:, part), powers(part))
      end do
      rounded = scaled_product(1, merge(maxval(powers, mask=values /= 0), 0_c_int64_t, any(values /= 0)))
      do part = 1, size(x, 2)
         if (powers(part) < rounded%power) values(part) = scale(values(part), int(max(powers(part) - rounded%power, &
                                                            -2000_c_int64_t)))
      end do
      call multiply(rounded, cmplx(values(1), values(2), c_double))
   end function rounded

end module pfaffian_arithmetic
