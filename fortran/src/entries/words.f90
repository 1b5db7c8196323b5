! The entry point for matrices whose entries are numbers of arithmetic.h.

!> prime   that of the residues, or 0 for floating-point numbers with two words before their digits
!> values  the entries of compressed rows, of which only those above the diagonal are read
subroutine eliminate_words(n, starts, entries, columns, words, parts, values, fronts, ends, children, prime, pf, status)
   use pfaffian_arithmetic, only: arithmetic, most_limbs, use_limbs, use_prime
   use pfaffian_base, only: pf_bad_argument
   use pfaffian_precise_sweep, only: planned_matrix, sweep
   use pfaffian_product_z, only: scaled_product
   implicit none
   !f2py threadsafe
   !f2py intent(hide) n, entries, words, parts, fronts
   integer, intent(in) :: n, entries, words, parts, fronts
   integer, intent(in), target :: starts(n + 1), columns(entries), ends(fronts), children(fronts)
   integer(kind=8), intent(in), target :: values(words, parts, entries)
   integer(kind=8), intent(in) :: prime
   integer(kind=8), intent(out) :: pf(words, parts)
   integer, intent(out) :: status
   type(arithmetic) :: numbers
   type(planned_matrix) :: matrix
   type(scaled_product) :: unused
   real(kind=8) :: multiplications

   status = pf_bad_argument
   if (prime > 1) call use_prime(numbers, prime)
   if (prime == 0 .and. words > 3 .and. words - 2 <= most_limbs) call use_limbs(numbers, words - 2)
   if (numbers%words /= words .or. parts > 2) return
   matrix = planned_matrix(n, parts, ends=ends, children=children, words=values)
   matrix%starts(0:) => starts
   matrix%columns(0:) => columns
   call sweep(matrix, numbers, unused, multiplications, status, pf)
end subroutine eliminate_words
