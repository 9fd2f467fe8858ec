# The C++ blocks for other programs: find_package(gnuradio-satpoint), gnuradio::gnuradio-satpoint.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

add_library(gnuradio-satpoint SHARED)
target_link_libraries(gnuradio-satpoint PUBLIC gnuradio::gnuradio-runtime PRIVATE satpoint_objects)
target_compile_features(gnuradio-satpoint INTERFACE cxx_std_17)
set_target_properties(gnuradio-satpoint PROPERTIES
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

set(config_dir "${CMAKE_INSTALL_LIBDIR}/cmake/gnuradio-satpoint")
install(TARGETS gnuradio-satpoint EXPORT satpoint INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(DIRECTORY include/gnuradio TYPE INCLUDE)
install(EXPORT satpoint
    NAMESPACE gnuradio:: FILE gnuradio-satpointTargets.cmake DESTINATION "${config_dir}")
write_basic_package_version_file(gnuradio-satpointConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/gnuradio-satpointConfig.cmake
    "${PROJECT_BINARY_DIR}/gnuradio-satpointConfigVersion.cmake" DESTINATION "${config_dir}")
