# Run as a script: writes OUTPUT, which defines FUNCTION as the list of the FILES below ROOT, each
# with its name and its text. The program then needs no file of its own at run time.
set(entries "")
foreach(name IN LISTS FILES)
  file(READ "${ROOT}/${name}" text)
  string(APPEND entries "      {\"${name}\", R\"embedded(${text})embedded\"},\n")
endforeach()
file(WRITE "${OUTPUT}" "#include \"${HEADER}\"

const std::vector<${TYPE}>& ${FUNCTION}() {
  static const std::vector<${TYPE}> files{
${entries}  };
  return files;
}
")
