C     WARNING: fortran/f77/pfaffianh.f, zpfaffianh.f and libpfaffian
C     have routines of the same names with OTHER ARGUMENTS.  No linker
C     notices: the wrong one gives a wrong value and overwrites memory.
C     Compile this file into a program that passes WORK and IH last.
C
C     Pfaffians by Householder reflections, with the argument list of
C     Gonzalez-Ballestero, Robledo and Bertsch, Comput. Phys. Commun.
C     182 (2011) 2213, section 2.1.  It is not their source.  This file
C     needs only BLAS.
C
C     SK    On entry, the full skew-symmetric matrix.  Destroyed.
C     LDS   The leading dimension of SK and WORK, at least N.
C     N     The order of the matrix.
C     Pf    On exit, the Pfaffian.  NaN after a bad argument, or if an
C           entry is not finite.
C     WORK  Workspace, LDS by N.
C     IH    1 to reduce every column, or 2 for every other one, which
C           is enough for the Pfaffian and takes half the time.
      SUBROUTINE ZPfaffianH(SK, LDS, N, Pf, WORK, IH)
      IMPLICIT NONE
      INTEGER LDS, N, IH
      DOUBLE COMPLEX SK(LDS,*), Pf, WORK(LDS,*)
      INTEGER I, J, K, M, Power
      DOUBLE PRECISION Big, Row, Fault, Scal
      DOUBLE COMPLEX Beta, Zero, One, Two
      PARAMETER (Zero = 0D0, One = 1D0, Two = 2D0)
      EXTERNAL ZGEMV, ZGERU

      Fault = 0D0
      IF (N .LT. 0 .OR. LDS .LT. N .OR. IH .LT. 1 .OR. IH .GT. 2) THEN
         Pf = Fault / Fault
         RETURN
      END IF
      Pf = 1 - MOD(N, 2)
      Big = 0D0
      DO 20 J = 1, N
         Row = 0D0
         DO 10 I = 1, N
            Row = MAX(Row, ABS(SK(I,J)))
C           Zero times NaN or infinity is NaN.
            Fault = Fault + ABS(0D0 * SK(I,J))
   10    CONTINUE
C        Reflections would smear a zero row into rounding errors.
         IF (Row .EQ. 0D0) Pf = Zero
         Big = MAX(Big, Row)
   20 CONTINUE
      Pf = Pf + Fault
      IF (Pf .NE. One) RETURN

C     A power of two keeps the entries away from both ends of the range.
      Scal = 1D0
      IF (Big .GT. 2D0**990) Scal = 2D0**(-34)
      IF (Big .LT. 2D0**(-500)) Scal = 2D0**600
      DO 40 J = 1, N
         DO 30 I = 1, N
            SK(I,J) = SK(I,J) * Scal
   30    CONTINUE
   40 CONTINUE

      Power = 0
      DO 60 K = 1, N - 1, IH
         M = N - K
         CALL ZPfAVector(M, SK(K+1,K), Beta)
         IF (MOD(K, 2) .EQ. 1) THEN
            CALL ZPfASplit(Beta, Power)
            Pf = -Pf * Beta / Scal
            CALL ZPfASplit(Pf, Power)
         END IF
C        Only a reflection that really happens flips the sign.
         IF (SK(K+1,K) .EQ. Zero) GO TO 60
         Pf = -Pf
C        P A P^T = A + u w^T - w u^T  with  w = 2 A conj(u).
         DO 50 I = 1, M
            WORK(I,1) = DCONJG(SK(K+I,K))
   50    CONTINUE
         CALL ZGEMV('N', M, M, Two, SK(K+1,K+1), LDS, WORK(1,1), 1,
     &              Zero, WORK(1,2), 1)
         CALL ZGERU(M, M, One, SK(K+1,K), 1, WORK(1,2), 1,
     &              SK(K+1,K+1), LDS)
         CALL ZGERU(M, M, -One, WORK(1,2), 1, SK(K+1,K), 1,
     &              SK(K+1,K+1), LDS)
   60 CONTINUE

      Scal = 2D0**SIGN(64, Power)
      DO 70 K = 1, ABS(Power)
C        Part by part, as a complex product with infinity gives NaN.
         Pf = DCMPLX(DBLE(Pf) * Scal, DIMAG(Pf) * Scal)
   70 CONTINUE
      END

C     Replaces X by the unit vector whose reflection takes X to
C     (Beta, 0, ..., 0), or by zero if X has that form already.
      SUBROUTINE ZPfAVector(M, X, Beta)
      IMPLICIT NONE
      INTEGER M, I
      DOUBLE COMPLEX X(M), Beta, Phase
      DOUBLE PRECISION Big, Norm, Length

      Big = 0D0
      DO 10 I = 2, M
         Big = MAX(Big, ABS(X(I)))
   10 CONTINUE
      IF (Big .EQ. 0D0) THEN
         Beta = X(1)
         X(1) = 0D0
         RETURN
      END IF
C     Divide by the largest entry, so that the squares stay in range.
      Big = MAX(Big, ABS(X(1)))
      Norm = 0D0
      DO 20 I = 1, M
         X(I) = X(I) / Big
         Norm = Norm + DBLE(X(I))**2 + DIMAG(X(I))**2
   20 CONTINUE
      Norm = SQRT(Norm)
C     Reflect away from X(1), so that forming u(1) cannot cancel.
      Phase = 1D0
      IF (X(1) .NE. 0D0) Phase = X(1) / ABS(X(1))
C     Once more, as the modulus of a subnormal number is inexact.
      Phase = Phase / ABS(Phase)
      Beta = -Phase * Norm * Big
      Length = SQRT(2D0 * Norm * (Norm + ABS(X(1))))
      X(1) = X(1) + Phase * Norm
      DO 30 I = 1, M
         X(I) = X(I) / Length
   30 CONTINUE
      END

C     Brings X near 1 and keeps X * 2**(64 Power) as it is.
      SUBROUTINE ZPfASplit(X, Power)
      IMPLICIT NONE
      DOUBLE COMPLEX X
      INTEGER Power, K
      DOUBLE PRECISION Base
      PARAMETER (Base = 2D0**64)

C     No finite number is further than Base**17 from 1.
      DO 10 K = 1, 17
         IF (ABS(X) .GT. Base) THEN
            X = X / Base
            Power = Power + 1
         ELSE IF (ABS(X) .LT. 1D0 / Base .AND. X .NE. 0D0) THEN
            X = X * Base
            Power = Power - 1
         END IF
   10 CONTINUE
      END

C     The same for a real matrix.
      SUBROUTINE PfaffianH(SK, LDS, N, Pf, WORK, IH)
      IMPLICIT NONE
      INTEGER LDS, N, IH
      DOUBLE PRECISION SK(LDS,*), Pf, WORK(LDS,*)
      INTEGER I, J, K, M, Power
      DOUBLE PRECISION Big, Row, Fault, Scal
      DOUBLE PRECISION Beta, Zero, One, Two
      PARAMETER (Zero = 0D0, One = 1D0, Two = 2D0)
      EXTERNAL DGEMV, DGER

      Fault = 0D0
      IF (N .LT. 0 .OR. LDS .LT. N .OR. IH .LT. 1 .OR. IH .GT. 2) THEN
         Pf = Fault / Fault
         RETURN
      END IF
      Pf = 1 - MOD(N, 2)
      Big = 0D0
      DO 20 J = 1, N
         Row = 0D0
         DO 10 I = 1, N
            Row = MAX(Row, ABS(SK(I,J)))
C           Zero times NaN or infinity is NaN.
            Fault = Fault + ABS(0D0 * SK(I,J))
   10    CONTINUE
C        Reflections would smear a zero row into rounding errors.
         IF (Row .EQ. 0D0) Pf = Zero
         Big = MAX(Big, Row)
   20 CONTINUE
      Pf = Pf + Fault
      IF (Pf .NE. One) RETURN

C     A power of two keeps the entries away from both ends of the range.
      Scal = 1D0
      IF (Big .GT. 2D0**990) Scal = 2D0**(-34)
      IF (Big .LT. 2D0**(-500)) Scal = 2D0**600
      DO 40 J = 1, N
         DO 30 I = 1, N
            SK(I,J) = SK(I,J) * Scal
   30    CONTINUE
   40 CONTINUE

      Power = 0
      DO 60 K = 1, N - 1, IH
         M = N - K
         CALL PfAVector(M, SK(K+1,K), Beta)
         IF (MOD(K, 2) .EQ. 1) THEN
            CALL PfASplit(Beta, Power)
            Pf = -Pf * Beta / Scal
            CALL PfASplit(Pf, Power)
         END IF
C        Only a reflection that really happens flips the sign.
         IF (SK(K+1,K) .EQ. Zero) GO TO 60
         Pf = -Pf
C        P A P^T = A + u w^T - w u^T  with  w = 2 A u.
         CALL DGEMV('N', M, M, Two, SK(K+1,K+1), LDS, SK(K+1,K), 1,
     &              Zero, WORK, 1)
         CALL DGER(M, M, One, SK(K+1,K), 1, WORK, 1,
     &             SK(K+1,K+1), LDS)
         CALL DGER(M, M, -One, WORK, 1, SK(K+1,K), 1,
     &             SK(K+1,K+1), LDS)
   60 CONTINUE

      Scal = 2D0**SIGN(64, Power)
      DO 70 K = 1, ABS(Power)
         Pf = Pf * Scal
   70 CONTINUE
      END

C     Replaces X by the unit vector whose reflection takes X to
C     (Beta, 0, ..., 0), or by zero if X has that form already.
      SUBROUTINE PfAVector(M, X, Beta)
      IMPLICIT NONE
      INTEGER M, I
      DOUBLE PRECISION X(M), Beta, Phase
      DOUBLE PRECISION Big, Norm, Length

      Big = 0D0
      DO 10 I = 2, M
         Big = MAX(Big, ABS(X(I)))
   10 CONTINUE
      IF (Big .EQ. 0D0) THEN
         Beta = X(1)
         X(1) = 0D0
         RETURN
      END IF
C     Divide by the largest entry, so that the squares stay in range.
      Big = MAX(Big, ABS(X(1)))
      Norm = 0D0
      DO 20 I = 1, M
         X(I) = X(I) / Big
         Norm = Norm + X(I)**2
   20 CONTINUE
      Norm = SQRT(Norm)
C     Reflect away from X(1), so that forming u(1) cannot cancel.
      Phase = SIGN(1D0, X(1))
      Beta = -Phase * Norm * Big
      Length = SQRT(2D0 * Norm * (Norm + ABS(X(1))))
      X(1) = X(1) + Phase * Norm
      DO 30 I = 1, M
         X(I) = X(I) / Length
   30 CONTINUE
      END

C     Brings X near 1 and keeps X * 2**(64 Power) as it is.
      SUBROUTINE PfASplit(X, Power)
      IMPLICIT NONE
      DOUBLE PRECISION X
      INTEGER Power, K
      DOUBLE PRECISION Base
      PARAMETER (Base = 2D0**64)

C     No finite number is further than Base**17 from 1.
      DO 10 K = 1, 17
         IF (ABS(X) .GT. Base) THEN
            X = X / Base
            Power = Power + 1
         ELSE IF (ABS(X) .LT. 1D0 / Base .AND. X .NE. 0D0) THEN
            X = X * Base
            Power = Power - 1
         END IF
   10 CONTINUE
      END
