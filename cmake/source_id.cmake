# Writes OUTPUT, a source file with a hash of all that decides a bake's bytes, so that caches and shards of other
# versions are never mixed in.
file(GLOB_RECURSE files RELATIVE ${ROOT} ${ROOT}/src/* ${ROOT}/shaders/* ${ROOT}/include/*)
list(SORT files)
foreach(file ${files})
  file(SHA1 ${ROOT}/${file} hash)
  string(APPEND hashes ${hash})
endforeach()
string(SHA1 id "${hashes}")
file(WRITE ${OUTPUT} "#include \"core/version.hpp\"
const char* const lightkiln::version = \"${VERSION}\";
const char* const lightkiln::source_id = \"${id}\";
")
