# nestflow::check: rules, and the files that they are run on.
nestflow_library(check PUBLIC nestflow::driver)
# The C front end takes this one object.
set_source_files_properties(unassigned.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
