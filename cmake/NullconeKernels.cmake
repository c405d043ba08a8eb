# nullcone_generate_kernels(<name> [EQUATIONS <spec>] [SCHEME <spec>] [TERMS full|quasispherical]
#                           [DEPENDS <imported spec>...])
#
# Makes the static library <name>. Its header "<name>.hpp" declares
#     const nullcone::kernels::KernelSet& <name>();
# which gives the kernels for the widest vectors that the running processor has.
# A spec is a .cone file or the name of a shipped one. The defaults are bondi, spectral and full.

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU"
   AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 12)
  set(nullcone_levels x86-64-v4 x86-64-v3 baseline)
else()
  set(nullcone_levels baseline)
endif()
set(NULLCONE_INSTRUCTION_SETS "${nullcone_levels}" CACHE STRING
    "Instruction sets to compile kernels for, widest first; the last is used unconditionally")

# Shared by the kernels, the runtime and the hand-coded baseline, so that they race on equal terms.
set(NULLCONE_KERNEL_FLAGS -O3 -fno-math-errno -ffp-contract=fast CACHE INTERNAL "")

function(nullcone_generate_kernels name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "EQUATIONS;SCHEME;TERMS" "DEPENDS")
  if(arg_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "nullcone_generate_kernels: found '${arg_UNPARSED_ARGUMENTS}', "
                        "expected EQUATIONS, SCHEME, TERMS or DEPENDS")
  endif()
  set(default_EQUATIONS bondi)
  set(default_SCHEME spectral)
  set(default_TERMS full)
  foreach(key IN ITEMS EQUATIONS SCHEME TERMS)
    if(NOT arg_${key})
      set(arg_${key} ${default_${key}})
    elseif(arg_${key} MATCHES "\\.cone$")
      cmake_path(ABSOLUTE_PATH arg_${key})
      list(APPEND arg_DEPENDS "${arg_${key}}")
    endif()
  endforeach()

  set(folder "${CMAKE_CURRENT_BINARY_DIR}/${name}")
  file(MAKE_DIRECTORY "${folder}")
  add_custom_command(OUTPUT "${folder}/kernels.cpp"
    COMMAND nullcone::kernel_generator "${arg_EQUATIONS}" "${arg_SCHEME}" ${arg_TERMS}
            "${folder}/kernels.cpp"
    DEPENDS nullcone::kernel_generator ${arg_DEPENDS}
    COMMENT "Generating the kernels ${name}"
    VERBATIM)
  add_library(${name} STATIC "${folder}/kernels.cpp" "${folder}/choose.cpp")
  set_source_files_properties("${folder}/kernels.cpp" PROPERTIES HEADER_FILE_ONLY ON)

  set(declarations "")
  set(choice "")
  list(GET NULLCONE_INSTRUCTION_SETS -1 last)
  foreach(level IN LISTS NULLCONE_INSTRUCTION_SETS)
    string(MAKE_C_IDENTIFIER "nullcone_${name}_${level}" entry)
    file(CONFIGURE OUTPUT "${folder}/${level}.cpp"
         CONTENT "#define NULLCONE_KERNEL_ENTRY ${entry}\n#include \"kernels.cpp\"\n")
    target_sources(${name} PRIVATE "${folder}/${level}.cpp")
    set_source_files_properties("${folder}/${level}.cpp" PROPERTIES
      OBJECT_DEPENDS "${folder}/kernels.cpp")
    if(NOT level STREQUAL "baseline")
      set_source_files_properties("${folder}/${level}.cpp" PROPERTIES
        COMPILE_OPTIONS -march=${level})
    endif()
    string(APPEND declarations "extern \"C\" const nullcone::kernels::KernelSet* ${entry}();\n")
    if(NOT level STREQUAL last)
      string(APPEND choice "__builtin_cpu_supports(\"${level}\") ? ${entry}() : ")
    endif()
  endforeach()
  string(MAKE_C_IDENTIFIER "nullcone_${name}_${last}" fallback)

  file(CONFIGURE OUTPUT "${folder}/${name}.hpp" CONTENT "#pragma once
#include \"nullcone/runtime/kernels/kernel_set.hpp\"
const nullcone::kernels::KernelSet& ${name}();\n")
  file(CONFIGURE OUTPUT "${folder}/choose.cpp" CONTENT "#include \"${name}.hpp\"
${declarations}const nullcone::kernels::KernelSet& ${name}() {
  return *(${choice}${fallback}());
}\n")

  target_compile_features(${name} PUBLIC cxx_std_20)
  target_compile_options(${name} PRIVATE ${NULLCONE_KERNEL_FLAGS})
  target_include_directories(${name} PUBLIC "$<BUILD_INTERFACE:${folder}>")
  target_link_libraries(${name} PUBLIC nullcone::kernel_interface)
  set_target_properties(${name} PROPERTIES POSITION_INDEPENDENT_CODE ON)
endfunction()
