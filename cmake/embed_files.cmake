# Writes OUTPUT: for each of FILES, which start from ROOT, an entry {"name", "text"} of a C++ table.
set(entries "")
foreach(name ${FILES})
  file(READ ${ROOT}/${name} text)
  string(APPEND entries "{\"${name}\", R\"embedded(${text})embedded\"},\n")
endforeach()
file(WRITE ${OUTPUT} "${entries}")
