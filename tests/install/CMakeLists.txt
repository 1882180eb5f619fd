# A user's project, built against an installed lightkiln.
cmake_minimum_required(VERSION 3.25)
project(game CXX)

find_package(lightkiln 0.1 REQUIRED)

add_executable(game game.cpp)
target_link_libraries(game PRIVATE lightkiln::lightkiln)

lightkiln_bake(level ALL SCENE ${SCENE} OUTPUT "baked level" OPTIONS --samples 8 --texels-per-meter 4 --volume-cell 0.5)
