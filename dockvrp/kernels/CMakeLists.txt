cmake_minimum_required(VERSION 3.18)
project(dockvrp_kernels LANGUAGES CXX)

option(DOCKVRP_WERROR "Treat compiler warnings as errors" OFF)
set(DOCKVRP_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp */*.cpp)
nanobind_add_module(_native NOMINSIZE NB_SUPPRESS_WARNINGS ${sources})

# A folder is compiled as one unit, so that the headers are read once. Its private names must thus differ.
set_target_properties(_native PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
foreach(source IN LISTS sources)
  get_filename_component(folder ${source} DIRECTORY)
  get_filename_component(group ${folder} NAME)
  set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
endforeach()

if(NOT MSVC)
  # Fused multiply-add would round loading times and costs differently from Python on ARM.
  target_compile_options(_native PRIVATE -Wall -Wextra -Wshadow -ffp-contract=off)
  if(DOCKVRP_WERROR)
    target_compile_options(_native PRIVATE -Werror)
  endif()
  if(DOCKVRP_SANITIZE)
    target_compile_options(_native PRIVATE -g -fsanitize=${DOCKVRP_SANITIZE} -fno-sanitize-recover=all)
    target_link_options(_native PRIVATE -fsanitize=${DOCKVRP_SANITIZE})
  endif()
endif()

install(TARGETS _native LIBRARY DESTINATION dockvrp/kernels)

# The types for mypy come from the bindings. A sanitized module cannot be imported to read them.
if(NOT DOCKVRP_SANITIZE)
  nanobind_add_stub(_native_stub MODULE _native OUTPUT _native.pyi PYTHON_PATH $<TARGET_FILE_DIR:_native> DEPENDS _native)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/_native.pyi DESTINATION dockvrp/kernels)
  install(FILES ../py.typed DESTINATION dockvrp)  # so that mypy looks there beside an editable install
endif()
