# The installed tool, the shared library, its CMake package, and the Debian package of them all.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

# Every stage whole, with only the public API visible, so that users link nothing else.
list(TRANSFORM stages PREPEND lightkiln_ OUTPUT_VARIABLE stage_libraries)
list(REMOVE_ITEM stage_libraries lightkiln_cli)
list(TRANSFORM stage_libraries REPLACE "(.+)" "$<TARGET_OBJECTS:\\1>" OUTPUT_VARIABLE stage_objects)
add_library(lightkiln_library SHARED ${stage_objects})
target_link_libraries(lightkiln_library PRIVATE ${stage_libraries})
target_include_directories(lightkiln_library INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                                       $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(lightkiln_library INTERFACE cxx_std_20)
set_target_properties(lightkiln_library PROPERTIES OUTPUT_NAME lightkiln EXPORT_NAME lightkiln VERSION ${PROJECT_VERSION}
                                                   SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
set_target_properties(lightkiln PROPERTIES EXPORT_NAME cli)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/lightkiln)
write_basic_package_version_file(lightkiln-config-version.cmake COMPATIBILITY AnyNewerVersion)

install(TARGETS lightkiln_library EXPORT lightkiln-targets)
install(EXPORT lightkiln-targets NAMESPACE lightkiln:: DESTINATION ${package_dir})
install(FILES cmake/lightkiln-config.cmake ${PROJECT_BINARY_DIR}/lightkiln-config-version.cmake DESTINATION ${package_dir})
install(DIRECTORY include/lightkiln TYPE INCLUDE)

# The component `tool` is what the archives of scripts/package hold.
set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME tool)
set(LIGHTKILN_DATA_DIR ${CMAKE_INSTALL_DATADIR}/lightkiln CACHE STRING "Where the scenes, shaders and add-ons go")
install(TARGETS lightkiln EXPORT lightkiln-targets)
install(DIRECTORY shaders/engine DESTINATION ${LIGHTKILN_DATA_DIR}/shaders)
install(DIRECTORY web godot DESTINATION ${LIGHTKILN_DATA_DIR} USE_SOURCE_PERMISSIONS PATTERN viewer EXCLUDE)
install(DIRECTORY scenes DESTINATION ${LIGHTKILN_DATA_DIR} PATTERN "*.py" EXCLUDE PATTERN __pycache__ EXCLUDE)
install(FILES docs/config.schema.json DESTINATION ${LIGHTKILN_DATA_DIR})
install(FILES README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)

# The tool writes its own manual page and completions, wherever it can be run.
if(NOT WIN32 AND (NOT CMAKE_CROSSCOMPILING OR CMAKE_CROSSCOMPILING_EMULATOR))
  install(CODE "set(run_lightkiln ${CMAKE_CROSSCOMPILING_EMULATOR} [[$<TARGET_FILE:lightkiln>]])")
  function(lightkiln_install_output folder name)
    set(file ${PROJECT_BINARY_DIR}/printed/${name})
    list(JOIN ARGN " " arguments)
    file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/printed)
    install(CODE "execute_process(COMMAND \${run_lightkiln} ${arguments} OUTPUT_FILE [[${file}]] COMMAND_ERROR_IS_FATAL ANY)")
    install(FILES ${file} DESTINATION ${folder})
  endfunction()
  lightkiln_install_output(${CMAKE_INSTALL_MANDIR}/man1 lightkiln.1 manual)
  lightkiln_install_output(${CMAKE_INSTALL_DATADIR}/bash-completion/completions lightkiln completion bash)
  lightkiln_install_output(${CMAKE_INSTALL_DATADIR}/zsh/site-functions _lightkiln completion zsh)
  lightkiln_install_output(${CMAKE_INSTALL_DATADIR}/fish/vendor_completions.d lightkiln.fish completion fish)
endif()

find_program(DPKG dpkg)
if(DPKG)
  set(CPACK_GENERATOR DEB)
endif()
set(CPACK_PACKAGE_CONTACT "The lightkiln project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Offline lightmap and light volume baker")
set(CPACK_PACKAGE_DESCRIPTION "Bakes glTF scenes into lightmaps and a sparse light volume, on Vulkan or on the CPU.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
# The Vulkan loader is opened at run time, and the CPU bakes without it.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS libvulkan1)
include(CPack)
