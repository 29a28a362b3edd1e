C     The FORTRAN 77 subroutines that convert something: indices, text,
C     integer arrays and callbacks. Both of their names are used.
      PROGRAM F77
      CALL TCNTXT
      CALL TMESH
      CALL THULLS
      CALL TSOLVE(0)
      CALL TSOLVE(1)
      END

      SUBROUTINE EXPECT(HOLDS, WHAT)
      LOGICAL HOLDS
      CHARACTER WHAT*(*), TEXT*200
      INTEGER IERR
      IF (HOLDS) RETURN
      CALL TBUERR(TEXT, IERR)
      WRITE (*, '(3A)') WHAT, ' failed; the last error was: ', TEXT
      STOP 1
      END

      SUBROUTINE TCNTXT
      INCLUDE 'tdbem.inc'
      INTEGER*8 CTX
      INTEGER E(6), N, NRANK, NFREED
      DOUBLE PRECISION V(3)
      CHARACTER HEARD*12, TEXT*8
      COMMON /WORDS/ HEARD
      COMMON /FREED/ NFREED
      EXTERNAL HEAR, LATE, ADDUP, FREEUP
      CALL TBUSER(TDBEM_ERROR_FILE, 'mine   ', E(1))
      CALL TDBEM_LAST_ERROR(TEXT, E(2))
      CALL EXPECT(E(1) .EQ. TDBEM_ERROR_FILE .AND. TEXT .EQ. 'mine',
     &            'a padded message')
      CALL TBUERR(TEXT(7:8), E(2))
      CALL EXPECT(TEXT .EQ. 'mine  mi', 'a cut message')

      CALL TDBEM_CONTEXT_CREATE(CTX, E(1))
      CALL TBXSWA(CTX, HEAR, E(2))
      CALL TBXWRN(CTX, 'a note ', E(3))
      CALL EXPECT(HEARD .EQ. '[a note]', 'a warning')
      CALL TBXSPG(CTX, LATE, E(4))
      CALL TBXREP(CTX, 'early', 0.25D0, E(5))
      CALL TBXREP(CTX, 'late', 1D0, N)
      CALL EXPECT(N .EQ. TDBEM_ERROR_CANCELLED .AND. HEARD .EQ. 'late',
     &            'cancelling')
      NFREED = 0
      CALL TBXSPR(CTX, 1, 2, ADDUP, FREEUP, E(6))
      CALL EXPECT(MAXVAL(E) .EQ. 0, 'the context')
      CALL TBXGPR(CTX, NRANK, N, E(1))
      V(1) = 1D0
      V(2) = 1D0
      V(3) = 1D0
      CALL TBXBRD(CTX, V, 3, E(2))
      CALL TBXEND(CTX, E(3))
      CALL EXPECT(NRANK .EQ. 1 .AND. N .EQ. 2 .AND. NINT(V(1)) .EQ. 7
     &            .AND. NFREED .EQ. 1 .AND. CTX .EQ. 0, 'processes')
      END

      SUBROUTINE HEAR(TEXT)
      CHARACTER TEXT*(*), HEARD*12
      COMMON /WORDS/ HEARD
      HEARD = '[' // TEXT // ']'
      END

      SUBROUTINE LATE(STAGE, DONE, IERR)
      CHARACTER STAGE*(*), HEARD*12
      DOUBLE PRECISION DONE
      INTEGER IERR
      COMMON /WORDS/ HEARD
      HEARD = STAGE
      IF (DONE .GT. 0.5D0) IERR = 1
      END

C     Stands for a second process that has 7 in the first of 3 values.
      SUBROUTINE ADDUP(V, N, IERR)
      INTEGER N, IERR
      DOUBLE PRECISION V(N)
      IF (N .EQ. 3) V(1) = V(1) + 7D0
      END

      SUBROUTINE FREEUP
      INTEGER NFREED
      COMMON /FREED/ NFREED
      NFREED = NFREED + 1
      END

      SUBROUTINE TMESH
      INCLUDE 'tdbem.inc'
      INTEGER*8 MESH
      INTEGER E(10), CORNER(7), SIZES(2), GROUPS(2), FROM(1), GOT(5), N
      DOUBLE PRECISION XYZ(3, 4), AREA
      CHARACTER NAME*8
      DATA XYZ /0D0,0D0,0D0, 2D0,0D0,0D0, 2D0,3D0,0D0, 0D0,3D0,0D0/
      DATA CORNER /1,1,2, 1,2,3,4/, SIZES /3, 4/, GROUPS /5, 0/
      DATA GOT /5*99/
      CALL TBMNEW(XYZ, 12, CORNER, -7, SIZES, 2, MESH, N)
      CALL EXPECT(N .EQ. TDBEM_ERROR_ARGUMENT, 'a negative length')
      CALL TDBEM_MESH_CREATE(XYZ, 12, CORNER, 7, SIZES, 2, MESH, E(1))
      CALL TBMSGR(MESH, GROUPS, 2, E(2))
      CALL TBMREP(MESH, E(3))
      CALL TBMMEA(MESH, TDBEM_MESH_AREA, AREA, E(4))
      CALL TBMGFA(MESH, GOT, 5, SIZES, 2, E(5))
      CALL TBMGFO(MESH, FROM, 1, E(6))
      CALL TBMSGN(MESH, 0, 'floor  ', E(7))
      CALL TBMGGN(MESH, 0, NAME, E(8))
      CALL TBMFGR(MESH, NAME, N, E(9))
      CALL TBMEND(MESH, E(10))
      CALL EXPECT(MAXVAL(E) .EQ. 0, 'the mesh')
      CALL EXPECT(ABS(AREA - 6D0) .LT. 1D-14, 'the area')
      CALL EXPECT(GOT(1) .EQ. 1 .AND. GOT(4) .EQ. 4 .AND. GOT(5) .EQ. 99
     &            .AND. SIZES(1) .EQ. 4 .AND. FROM(1) .EQ. 2, 'indices')
      CALL EXPECT(NAME .EQ. 'floor' .AND. N .EQ. 0, 'groups')
      END

C     The weights of all hulls add up to the product of the areas.
      SUBROUTINE THULLS
      INTEGER MOST
      PARAMETER (MOST = 1000)
      INTEGER*8 PAIR
      INTEGER E(6), NHULLS, HULL, N
      DOUBLE PRECISION P(3, 3), X(3, MOST), Y(3, MOST), W(MOST), TOTAL
      DATA P /0D0,0D0,0D0, 1D0,0D0,0D0, 0D0,1D0,0D0/
      CALL TBDNEW(P, 9, P, 9, 2D0, PAIR, E(1))
      CALL TBDSOR(PAIR, 3, E(2))
      CALL TBDGHC(PAIR, NHULLS, E(3))
      TOTAL = 0D0
      DO 10 HULL = 1, NHULLS
         CALL TBDGRS(PAIR, HULL, N, E(4))
         CALL TBDGRU(PAIR, HULL, X, 3*MOST, Y, 3*MOST, W, MOST, E(5))
         CALL EXPECT(MAXVAL(E(1:5)) .EQ. 0, 'a rule')
         TOTAL = TOTAL + SUM(W(1:N))
   10 CONTINUE
      CALL TBDEND(PAIR, E(6))
      CALL EXPECT(ABS(TOTAL - 0.25D0) .LT. 1D-13, 'the rules')
      END

C     Each callback against a built-in source, on a soft or hard M0.
      SUBROUTINE TSOLVE(IWALL)
      INCLUDE 'tdbem.inc'
      INTEGER*8 MESH, PROB, OP, SIGNAL, SRC1, SRC2, N8
      INTEGER IWALL, E(10), I, N, GROUPS(48), STARTS(49), ROWS(2304)
      DOUBLE PRECISION UP(3), A(2304), PULSE
      EXTERNAL PULSE, WAVE, PISTON
      DATA UP /0D0, 0D0, 1D0/, GROUPS /7, 47*0/
      CALL TBMSPH(0, MESH, E(1))
      CALL TBMSGR(MESH, GROUPS, 48, E(2))
      CALL TBPNEW(MESH, PROB, E(3))
      CALL TBPSDT(PROB, 0.2D0, E(4))
      CALL TBPSBC(PROB, IWALL, E(5))
      CALL TBONEW(PROB, OP, E(6))
      CALL TBOASM(OP, E(7))
      CALL TBOCNT(OP, TDBEM_OPERATOR_UNKNOWNS, N8, E(8))
      CALL TBOGMS(OP, 0, I, E(9))
      CALL TBOGMA(OP, 0, STARTS, 49, ROWS, 2304, A, 2304, E(10))
      CALL EXPECT(MAXVAL(E) .EQ. 0, 'the operator')
      N = INT(N8)
      CALL EXPECT(STARTS(1) .EQ. 1 .AND. STARTS(N + 1) .EQ. I + 1 .AND.
     &            ROWS(1) .EQ. 1 .AND. ROWS(I) .EQ. N, 'the matrix')

      CALL TBGFUN(PULSE, SIGNAL, E(1))
      CALL TBQPLA(SIGNAL, UP, 3, SRC1, E(2))
      CALL TBQWAV(WAVE, SRC2, E(3))
      CALL ALIKE(OP, N, SRC1, SRC2)
      IF (IWALL .EQ. TDBEM_BOUNDARY_HARD) THEN
         CALL TBQVEL(SIGNAL, GROUPS, 1, SRC1, E(4))
         CALL TBQSUR(TDBEM_QUANTITY_VELOCITY, PISTON, SRC2, E(5))
         CALL ALIKE(OP, N, SRC1, SRC2)
      END IF
      CALL TBGEND(SIGNAL, E(6))
      CALL TBOEND(OP, E(7))
      CALL TBPEND(PROB, E(8))
      CALL TBMEND(MESH, E(9))
      CALL EXPECT(MAXVAL(E) .EQ. 0, 'the sources')
      END

C     Compares step 21 for two sources, and destroys them.
      SUBROUTINE ALIKE(OP, N, SRC1, SRC2)
      INTEGER*8 OP, SRC1, SRC2
      INTEGER N
      DOUBLE PRECISION Q1(48), Q2(48)
      CALL STEP21(OP, SRC1, Q1)
      CALL STEP21(OP, SRC2, Q2)
      CALL EXPECT(MAXVAL(ABS(Q1(1:N) - Q2(1:N))) .LT.
     &            1D-3 * MAXVAL(ABS(Q1(1:N))), 'a callback')
      END

      SUBROUTINE STEP21(OP, SOURCE, Q)
      INTEGER*8 OP, SOURCE, SOLVER
      INTEGER E(7), NDONE
      DOUBLE PRECISION Q(48)
      CALL TBSNEW(OP, SOLVER, E(1))
      CALL TBSADD(SOLVER, SOURCE, E(2))
      CALL TBSRUN(SOLVER, 20, Q, 0, E(3))
      CALL TBSSTP(SOLVER, Q, 48, E(4))
      CALL TBSGST(SOLVER, NDONE, E(5))
      CALL TBSEND(SOLVER, E(6))
      CALL TBQEND(SOURCE, E(7))
      CALL EXPECT(MAXVAL(E) .EQ. 0 .AND. NDONE .EQ. 21, 'marching')
      END

      DOUBLE PRECISION FUNCTION PULSE(T)
      DOUBLE PRECISION T
      PULSE = EXP(-((T - 4D0) / 0.6D0)**2)
      END

      SUBROUTINE WAVE(T, N, XYZ, U, IGRAD, GRAD, IERR)
      INTEGER N, IGRAD, IERR, I
      DOUBLE PRECISION T, XYZ(3, N), U(N), GRAD(3, N), PULSE
      DO 10 I = 1, N
         U(I) = PULSE(T - XYZ(3, I))
         GRAD(1, I) = 0D0
         GRAD(2, I) = 0D0
         GRAD(3, I) = 2D0 * (T - XYZ(3, I) - 4D0) / 0.36D0 * U(I)
   10 CONTINUE
      END

      SUBROUTINE PISTON(T, N, XYZ, NORMAL, FACES, V, IERR)
      INTEGER N, FACES(N), IERR, I
      DOUBLE PRECISION T, XYZ(3, N), NORMAL(3, N), V(N), PULSE
      DO 10 I = 1, N
         V(I) = 0D0
         IF (FACES(I) .EQ. 1) V(I) = PULSE(T)
   10 CONTINUE
      END
