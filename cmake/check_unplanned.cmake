# For nestflow_add_check: checks the C sources that have no job, since only the generator learns of them. They
# come from generator expressions and from the libraries that the target links.
cmake_minimum_required(VERSION 3.20)
include("${PLAN}")

if(EXISTS "${folder}/unplanned.json")
  execute_process(COMMAND "${program}" check ${options} -p "${folder}/unplanned.json" COMMAND_ERROR_IS_FATAL ANY)
endif()
