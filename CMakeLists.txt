# Serves `cmake && make install`, `pip install .` (SKBUILD) and ./run (SATPOINT_IN_PLACE).
cmake_minimum_required(VERSION 3.18)
file(STRINGS pyproject.toml version REGEX "^version = ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version}")
project(gr-satpoint VERSION ${version} LANGUAGES CXX C)

option(SATPOINT_IN_PLACE "Put the extension beside the Python sources" OFF)
option(SATPOINT_WERROR "Treat compiler warnings as errors" OFF)
if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON) # for a GNU Radio in a prefix of its own

# The first python3 on PATH is often not the one GNU Radio serves.
if(Python_EXECUTABLE)
    set(candidates "${Python_EXECUTABLE}")
elseif(PYTHON_EXECUTABLE)
    set(candidates "${PYTHON_EXECUTABLE}")
else()
    set(candidates python3 /usr/bin/python3 /usr/local/bin/python3)
endif()
foreach(candidate IN LISTS candidates)
    # pip's build isolation hides system packages, so there the interpreter is taken on trust.
    if(SKBUILD)
        set(satpoint_python "${candidate}")
    else()
        execute_process(
            COMMAND "${candidate}" -c "import sys, gnuradio.gr; print(sys.executable)"
            OUTPUT_VARIABLE satpoint_python OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
    endif()
    if(satpoint_python)
        break()
    endif()
endforeach()
if(NOT satpoint_python)
    message(FATAL_ERROR "None of '${candidates}' can import gnuradio. Install GNU Radio 3.10, "
                        "or name its interpreter with -DPYTHON_EXECUTABLE=...")
endif()
set(PYTHON_EXECUTABLE "${satpoint_python}" CACHE FILEPATH "Python that has GNU Radio" FORCE)

find_package(Gnuradio 3.10 REQUIRED COMPONENTS fft)
find_package(pybind11 REQUIRED)

add_compile_options(-Wall -Wextra $<$<BOOL:${SATPOINT_WERROR}>:-Werror>)
add_library(satpoint_objects OBJECT
    lib/channel_meter.cc
    lib/chirp_mixer.cc
    lib/doppler_correction_impl.cc
    lib/host_clock.cc
    lib/noise_profile.cc
    lib/pointing_watch.cc
    lib/rate_follower.cc
    lib/sample_clock.cc
    lib/signal_finder.cc
    lib/signal_sorter.cc
    lib/signal_strength_impl.cc
    lib/spectral_lines.cc
    lib/spectrum_meter.cc
    lib/symmetry.cc
)
set_target_properties(satpoint_objects PROPERTIES
    POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden)
target_compile_definitions(satpoint_objects PUBLIC gnuradio_satpoint_EXPORTS)
target_include_directories(satpoint_objects PUBLIC include)
target_link_libraries(satpoint_objects PUBLIC gnuradio::gnuradio-runtime gnuradio::gnuradio-fft)

# The extension has its own copy of lib/, so Python needs no library that ldconfig must find.
pybind11_add_module(satpoint_python NO_EXTRAS python/satpoint/bindings/python_bindings.cc)
target_link_libraries(satpoint_python PRIVATE satpoint_objects)
# conda-forge's GNU Radio changes pybind11's ABI tag, and shares its types only under the same one.
file(READ "${Gnuradio_DIR}/GrPybind.cmake" their_bindings)
string(REGEX MATCHALL "PYBIND11_[A-Z_]+=\"\"" abi_tag "${their_bindings}")
target_compile_definitions(satpoint_python PRIVATE ${abi_tag})
if(SATPOINT_IN_PLACE)
    set_target_properties(satpoint_python PROPERTIES
        LIBRARY_OUTPUT_DIRECTORY "${PROJECT_SOURCE_DIR}/python/satpoint")
endif()

if(SKBUILD)
    set(package_dir gnuradio/satpoint)
    set(data_dir "${SKBUILD_DATA_DIR}/share/gnuradio")
else()
    include(GrPython)
    include(cmake/library.cmake)
    add_custom_target(uninstall "${CMAKE_COMMAND}" -P "${PROJECT_SOURCE_DIR}/cmake/uninstall.cmake")
    set(package_dir "${GR_PYTHON_DIR}/gnuradio/satpoint")
    set(data_dir share/gnuradio)
    configure_file(cmake/satpoint.in satpoint @ONLY)
    install(PROGRAMS "${PROJECT_BINARY_DIR}/satpoint" DESTINATION bin)
    install(CODE "message(STATUS \"Next, run 'satpoint doctor': it names missing Python packages\")")
endif()
install(TARGETS satpoint_python DESTINATION "${package_dir}")
install(DIRECTORY python/satpoint/ DESTINATION "${package_dir}"
    FILES_MATCHING PATTERN "*.py" PATTERN __pycache__ EXCLUDE PATTERN bindings EXCLUDE)
install(DIRECTORY grc/ DESTINATION "${data_dir}/grc/blocks" FILES_MATCHING PATTERN "*.yml")
install(DIRECTORY examples/ DESTINATION "${data_dir}/examples/satpoint" PATTERN "*.py" EXCLUDE)
