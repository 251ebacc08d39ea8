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
