# For nestflow_add_check: writes each entry that DATABASE has for TARGET_NAME into a database of its own in
# FOLDER. One that is unchanged keeps its time, so its job does not run again.
cmake_minimum_required(VERSION 3.20)

# string(JSON) would parse the whole file for each entry. The escapes keep CMake's lists from splitting one.
file(READ "${DATABASE}" text)
string(REPLACE ";" "\\u003B" text "${text}")
string(REPLACE "[" "\\u005B" text "${text}")
string(REPLACE "]" "\\u005D" text "${text}")
string(REGEX MATCHALL "{\n(  [^\n]*\n)+}" entries "${text}")

foreach(entry IN LISTS entries)
  string(FIND "${entry}" "CMakeFiles/${TARGET_NAME}.dir/" found)
  if(found EQUAL -1)
    continue()
  endif()
  string(JSON source GET "${entry}" file)
  string(SHA1 job "${source}")
  # A generator with several configurations has an entry for each, of which the first is taken.
  if(NOT seen_${job})
    set(seen_${job} TRUE)
    file(WRITE "${FOLDER}/next" "[${entry}]\n")
    configure_file("${FOLDER}/next" "${FOLDER}/${job}.json" COPYONLY)
  endif()
endforeach()
