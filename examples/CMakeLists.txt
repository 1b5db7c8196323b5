# Builds the C example: cmake -S examples -B FOLDER -DCMAKE_PREFIX_PATH=PREFIX
cmake_minimum_required(VERSION 3.15)
project(examples C)
find_package(pfaffian 0.1 REQUIRED)

add_executable(dimers dimers.c)
target_link_libraries(dimers pfaffian::pfaffian)
