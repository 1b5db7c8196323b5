! The entry point for exact integer Pfaffians.

subroutine modular(n, a, prime, residue, status)
   use pfaffian_modular, only: modular_pfaffian
   implicit none
   !f2py threadsafe
   !f2py intent(hide) n
   integer, intent(in) :: n, prime
   real(kind=8), intent(in) :: a(n, n)
   integer, intent(out) :: residue, status

   call modular_pfaffian(n, a, prime, residue, status)
end subroutine modular
