# Writes STEM.spv to STEM.inc as an array of words called NAME.
file(READ ${STEM}.spv bytes HEX)
string(REGEX REPLACE "(..)(..)(..)(..)" "0x\\4\\3\\2\\1," words "${bytes}")
file(WRITE ${STEM}.inc "constexpr std::uint32_t ${NAME}[] = {${words}};\n")

# glslang names its own output in the dependency file, and the build wants this one's.
file(READ ${STEM}.d dependencies)
string(REPLACE ".raw.spv:" ".inc:" dependencies "${dependencies}")
file(WRITE ${STEM}.d "${dependencies}")
