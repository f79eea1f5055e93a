# For nestflow_add_check: checks the C sources that have no job, since only the generator learns of them. They
# come from generator expressions and from the libraries that the target links.
cmake_minimum_required(VERSION 3.20)
include("${PLAN}")

if(EXISTS "${folder}/unplanned.json")
  file(STRINGS "${folder}/summaries" summaries REGEX . ENCODING UTF-8)
  list(TRANSFORM summaries PREPEND --summaries=)
  execute_process(COMMAND "${program}" check ${options} -p "${folder}/unplanned.json" ${summaries}
    COMMAND_ERROR_IS_FATAL ANY)
endif()
