!> Raises the exception behind the last pf_interrupted of this thread. This is only the signature,
!> for f2py; the routine is in python_call.c.
subroutine raise_interruption()
   implicit none
end subroutine raise_interruption
