# What the tool's executable needs besides the library.
add_library(lightkiln_system_tool INTERFACE)

if(WIN32)
  lightkiln_stage(system FOLDER windows PRIVATE psapi shell32 ws2_32)
  # The stack is as large as Linux gives.
  if(MSVC)
    target_sources(lightkiln_system_tool INTERFACE windows/tool/lightkiln.manifest)
    target_link_options(lightkiln_system_tool INTERFACE /STACK:8388608)
  else()
    target_sources(lightkiln_system_tool INTERFACE windows/tool/lightkiln.rc)
    target_link_options(lightkiln_system_tool INTERFACE LINKER:--stack,8388608)
  endif()
else()
  find_package(Iconv REQUIRED)
  lightkiln_stage(system FOLDER posix PRIVATE Iconv::Iconv)
endif()
lightkiln_tests(system lightkiln_system)
