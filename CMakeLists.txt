cmake_minimum_required(VERSION 3.20...4.0)
project(emvrp LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(EMVRP_SANITIZE "" CACHE STRING "Value for -fsanitize=, such as address,undefined")
option(EMVRP_CHECKED "Assert the invariants, and hold each move against a recomputation" OFF)
option(EMVRP_UNITY "Compile the sources in a few large units" ON)
option(EMVRP_COMPILE_HEADERS "Also compile each header of the core alone" OFF)
option(EMVRP_CORE_TEST "Build the core's own test instead of the Python module" OFF)

find_package(Threads REQUIRED)
link_libraries(Threads::Threads)
include_directories(cpp)
set(CMAKE_UNITY_BUILD ${EMVRP_UNITY})

# No fused multiply-add: a seed gives the same tour, and TSPLIB's rounding the same length, on every processor.
if(MSVC)
  # A unit has more sections than a plain object file can hold. Warning 5030 is about the gnu:: attributes.
  add_compile_options(/W3 /wd5030 /fp:precise /bigobj /utf-8)
else()
  add_compile_options(-Wall -Wextra -Wno-psabi -ffp-contract=off -fno-math-errno)
endif()
if(EMVRP_CHECKED)
  add_compile_definitions(EMVRP_CHECKED)
endif()
if(EMVRP_SANITIZE)
  add_compile_options(-fsanitize=${EMVRP_SANITIZE} -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
  # AddressSanitizer catches bad pointers. UBSan's own checks of them are off, to keep the checks quick.
  add_compile_options(-fno-sanitize=null,alignment,pointer-overflow,object-size,vptr)
  add_link_options(-fsanitize=${EMVRP_SANITIZE})
elseif(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  add_compile_options(--param=inline-unit-growth=100)  # each unit is a whole folder or more
  add_compile_options(--param=ggc-min-heapsize=524288)  # gcc collects no garbage below this many kB
endif()

if(EMVRP_CORE_TEST)
  set(product core_test)
  add_executable(core_test tests/core/core_test.cpp)
  enable_testing()
  add_test(NAME core COMMAND core_test)
else()
  set(product _core)
  find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
  find_package(pybind11 CONFIG REQUIRED)
  file(GLOB binding_sources CONFIGURE_DEPENDS cpp/bindings/*.cpp)
  pybind11_add_module(_core NO_EXTRAS ${binding_sources})
  set_target_properties(_core PROPERTIES UNITY_BUILD_BATCH_SIZE 0)  # pybind11's headers are parsed once
  # The bindings hold no hot loop, and take long to optimise.
  if(EMVRP_SANITIZE)
    target_compile_options(_core PRIVATE -O0)
  elseif(NOT MSVC)
    target_compile_options(_core PRIVATE -O1)
  endif()
  if(CMAKE_BUILD_TYPE STREQUAL "Release" AND NOT MSVC)
    pybind11_strip(_core)
  endif()
  install(TARGETS _core DESTINATION emvrp)
endif()

# Takes the sources whose paths match the pattern, and that no earlier unit has taken. A large unit instantiates the
# standard library's templates only once, and lets the compiler inline calls between its files.
file(GLOB_RECURSE sources_left CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} cpp/*.cpp)
list(FILTER sources_left EXCLUDE REGEX "^cpp/bindings/")
macro(add_unit name pattern)
  set(sources ${sources_left})
  list(FILTER sources INCLUDE REGEX "^cpp/(${pattern})")
  list(REMOVE_ITEM sources_left ${sources})
  add_library(${name} OBJECT ${sources})
  set_target_properties(${name} PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
  target_link_libraries(${product} PRIVATE ${name})
endmacro()

# The slowest unit comes first and the quickest last, so that no core is left idle at the end of the build.
add_unit(annealer "search/fleet/annealer")
add_unit(common "support/|model/|search/tour/|bound/exact/")
add_unit(lagrangian "bound/lagrangian/")
add_unit(bounds "bound/")
add_unit(ptas "ptas/")
add_unit(fleet_search ".")

# With gcc, -O3 makes the other units up to 15% faster. In these it would only lengthen the build, provided that their
# short loops are still unrolled and their long ones vectorised.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_BUILD_TYPE STREQUAL "Release")
  foreach(unit bounds fleet_search)
    target_compile_options(${unit} PRIVATE -O2 -fpeel-loops -fvect-cost-model=dynamic)
  endforeach()
endif()

# A source file can hide a header's missing include as a unit hides its own, so the checks compile each header alone.
if(EMVRP_COMPILE_HEADERS)
  file(GLOB_RECURSE headers CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/cpp cpp/*.hpp)
  list(FILTER headers EXCLUDE REGEX "^bindings/")
  add_library(emvrp_headers OBJECT)
  set_target_properties(emvrp_headers PROPERTIES UNITY_BUILD OFF)
  foreach(header IN LISTS headers)
    file(CONFIGURE OUTPUT headers/${header}.cpp CONTENT "#include \"${header}\"\n")
    target_sources(emvrp_headers PRIVATE ${PROJECT_BINARY_DIR}/headers/${header}.cpp)
  endforeach()
endif()
