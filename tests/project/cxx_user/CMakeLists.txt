cmake_minimum_required(VERSION 3.18)
project(measure LANGUAGES CXX C)

find_package(gnuradio-satpoint 0.1 REQUIRED)
find_package(Gnuradio REQUIRED COMPONENTS blocks)

add_executable(measure measure.cc)
target_link_libraries(measure gnuradio::gnuradio-satpoint gnuradio::gnuradio-blocks)
