"""The Debian package, FetchContent and add_subdirectory. They take a minute, so .ci/run runs them
and ctest does not."""

import shutil

from consumers import (BUILD, ROOT, Prefix, assert_sphere_error, build_project, configure_project,
                       run)

SOLVE_THE_SPHERE = """
    add_executable(sphere_c ${EXAMPLES}/sphere.c)
    target_link_libraries(sphere_c tdbem::core m)
    add_executable(sphere_fortran ${EXAMPLES}/sphere.f90)
    target_link_libraries(sphere_fortran tdbem::fortran)"""


def test_debian_package(tmp_path):
    run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", tmp_path)
    (package,) = tmp_path.glob("tdbem_*.deb")
    depends = run("dpkg-deb", "--field", package, "Depends")
    for name in ("cholmod", "gfortran", "gomp", "hdf5", "hwy", "openmpi", "sndfile", "stdc++"):
        assert f"lib{name}" in depends
    assert "tdbem" not in depends

    run("dpkg-deb", "--extract", package, tmp_path / "root")
    prefix = Prefix(tmp_path / "root" / "usr")
    for name in ("sphere.c", "sphere.f90"):
        assert_sphere_error(prefix.run_example(name, tmp_path))
    assert "sphere" in run(prefix.path / "bin" / "tdbem", "info", "--help")


def test_fetch_content_from_a_git_url(tmp_path):
    repository = tmp_path / "tdbem"
    shutil.copytree(ROOT, repository, ignore=shutil.ignore_patterns(".*", "build", "build-*"))
    for command in ("init -b main", "add .", "-c user.name=test -c user.email=test commit -m all"):
        run("git", *command.split(), cwd=repository)

    # Unoptimised, merged and for one vector target, to compile quickly.
    build = build_project(tmp_path, "C Fortran", f"""
        include(FetchContent)
        set(TDBEM_BUILD_IO OFF)
        set(TDBEM_BUILD_MPI OFF)
        FetchContent_Declare(tdbem GIT_REPOSITORY file://{repository} GIT_TAG main)
        FetchContent_MakeAvailable(tdbem)
        {SOLVE_THE_SPHERE}""", "-DCMAKE_BUILD_TYPE=None", "-DCMAKE_UNITY_BUILD=ON",
                          "-DCMAKE_CXX_FLAGS=-DHWY_COMPILE_ONLY_STATIC")
    for name in ("sphere_c", "sphere_fortran"):
        assert_sphere_error(run(build / name))


def test_subdirectory_takes_the_core_where_nothing_else_is_found(tmp_path):
    build = configure_project(tmp_path, "C", f"""
        add_subdirectory({ROOT} tdbem)
        if(NOT TARGET tdbem::core OR TARGET tdbem::io OR TARGET tdbem::fortran OR TARGET tdbem::mpi)
          message(FATAL_ERROR "not the core alone")
        endif()""", "-DCMAKE_DISABLE_FIND_PACKAGE_HDF5=ON", "-DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON",
                              "-DCMAKE_Fortran_COMPILER=NOTFOUND")
    cache = (build / "CMakeCache.txt").read_text()
    assert "CMAKE_BUILD_TYPE:STRING=\n" in cache
    assert "TDBEM_BUILD_TESTS:BOOL=OFF" in cache
