C     A ball with a hundredth of the density of water sits on a spring
C     in water, and is struck. Prints the time in s, its displacement in
C     m, and the pressure in Pa at 0.3 m from its centre.
C
C       gfortran coupling.f $(pkg-config --libs tdbem-fortran)
      PROGRAM BALL
C     The mesh has NV vertices and 192 faces, each with one unknown.
      INTEGER NSTEPS, NV, NQ, HARD, IERR, I, K
      PARAMETER (NSTEPS = 400, NV = 98, NQ = NV + 192, HARD = 1)
      DOUBLE PRECISION DT, RADIUS, SPEED, WATER, PI, MASS, STIFF, GROW
      PARAMETER (DT = 8D-6, RADIUS = 0.1D0, SPEED = 1500D0)
      PARAMETER (WATER = 1000D0, PI = 3.141592653589793D0, STIFF = 5D8)
      PARAMETER (MASS = 0.01D0 * WATER * 4 / 3 * PI * RADIUS**3)
C     The flat faces cut inside the sphere. GROW gives it its volume.
      PARAMETER (GROW = 1.02356D0)
      DOUBLE PRECISION MESH, PROB, OP, FLUID, PROBE
      DOUBLE PRECISION MODE(3, NV), Z(1, 1), XYZ(3), Q(NQ, NSTEPS)
      DOUBLE PRECISION U(0:NSTEPS), P(0:NSTEPS), V, A, DV, BLOW, FORCE
      SAVE Q, U, P
      DATA XYZ /0D0, 0D0, 0.3D0/

      CALL TBMSPH(1, MESH, IERR)
      IF (IERR .EQ. 0) CALL TBMSCL(MESH, GROW * RADIUS, IERR)
      IF (IERR .EQ. 0) CALL TBPNEW(MESH, PROB, IERR)
      IF (IERR .EQ. 0) CALL TBPSWS(PROB, SPEED, IERR)
      IF (IERR .EQ. 0) CALL TBPSFD(PROB, WATER, IERR)
      IF (IERR .EQ. 0) CALL TBPSDT(PROB, DT, IERR)
C     Hard walls, an absorbing interior, the operator and the coupling
      IF (IERR .EQ. 0) CALL TBPSBC(PROB, HARD, IERR)
      IF (IERR .EQ. 0) CALL TBPSAI(PROB, 1, IERR)
      IF (IERR .EQ. 0) CALL TBONEW(PROB, OP, IERR)
      IF (IERR .EQ. 0) CALL TBKNEW(OP, FLUID, IERR)
C     The structure has one mode, in which all vertices move along z.
      DO 10 I = 1, NV
         MODE(1, I) = 0D0
         MODE(2, I) = 0D0
         MODE(3, I) = 1D0
   10 CONTINUE
      IF (IERR .EQ. 0) CALL TBKIMP(FLUID, 1, MODE, 3 * NV, Z, 1, IERR)
      IF (IERR .NE. 0) CALL QUIT

      U(0) = 0D0
      V = 0D0
      A = 0D0
      DO 20 K = 1, NSTEPS
C        Try the old velocity. Then solve the equation of motion at
C        t = K DT by the trapezoidal rule, with Z as damping.
         CALL TRY(FLUID, MODE, V, FORCE)
         BLOW = 1000 * EXP(-((K * DT - 4D-4) / 1D-4)**2)
         DV = (BLOW + FORCE + MASS * A - STIFF * (U(K - 1) + DT * V))
     +        / (2 * MASS / DT + Z(1, 1) + STIFF * DT / 2)
         U(K) = U(K - 1) + DT * (V + DV / 2)
         V = V + DV
         A = 2 * DV / DT - A
C        Try the new velocity, accept it, and keep the step's density.
         CALL TRY(FLUID, MODE, V, FORCE)
         CALL TBKACC(FLUID, IERR)
         IF (IERR .EQ. 0) CALL TBKGDE(FLUID, Q(1, K), NQ, IERR)
         IF (IERR .NE. 0) CALL QUIT
   20 CONTINUE

      CALL TBFPRB(PROB, XYZ, 3, PROBE, IERR)
      IF (IERR .EQ. 0) CALL TBFEVL(PROBE, 1, Q, NQ * NSTEPS, 1,
     +                             NSTEPS + 1, P, NSTEPS + 1, IERR)
      IF (IERR .NE. 0) CALL QUIT
      WRITE (*, '(1P, 3E16.7)') (K * DT, U(K), P(K), K = 0, NSTEPS)

      CALL TBFEND(PROBE, IERR)
      CALL TBKEND(FLUID, IERR)
      CALL TBOEND(OP, IERR)
      CALL TBPEND(PROB, IERR)
      CALL TBMEND(MESH, IERR)
      END

C     Gives the fluid's force on the mode, if that ends the step with V.
      SUBROUTINE TRY(FLUID, MODE, V, FORCE)
      INTEGER N, I, IERR
      PARAMETER (N = 3 * 98)
      DOUBLE PRECISION FLUID, MODE(N), V, FORCE, VEL(N), F(N)
      DO 10 I = 1, N
         VEL(I) = V * MODE(I)
   10 CONTINUE
      CALL TBKTRV(FLUID, VEL, N, F, N, IERR)
      IF (IERR .NE. 0) CALL QUIT
      FORCE = 0D0
      DO 20 I = 1, N
         FORCE = FORCE + MODE(I) * F(I)
   20 CONTINUE
      END

C     Prints the cause of the last failure, and stops.
      SUBROUTINE QUIT
      CHARACTER TEXT*255
      INTEGER IERR
      CALL TBUERR(TEXT, IERR)
      WRITE (*, '(A)') TEXT
      STOP 1
      END
