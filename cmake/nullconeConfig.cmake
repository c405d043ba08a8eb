# find_package(nullcone) gives the library nullcone::runtime and nullcone_generate_kernels().
include(CMakeFindDependencyMacro)

# CMake finds HDF5 by compiling C.
enable_language(C)
find_dependency(HDF5 COMPONENTS C)
find_dependency(OpenMP COMPONENTS CXX)
find_dependency(ZLIB)
find_dependency(PkgConfig)
pkg_check_modules(libdeflate REQUIRED QUIET IMPORTED_TARGET libdeflate)

include("${CMAKE_CURRENT_LIST_DIR}/nullconeTargets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/NullconeKernels.cmake")
