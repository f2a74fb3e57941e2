pentone_library(importers
  SOURCES bum150.cc bum150_card.cc bum150_file.cc channel_cells.cc code_page.cc csv.cc format.cc
          box_files.cc dhr_file.cc ft635_file.cc report.cc subscriber_table.cc subscribers.cc
  DEPS registers site)
target_link_libraries(importers PRIVATE PkgConfig::re2 PkgConfig::uchardet)

pentone_test(importers_test SOURCES box_files_test.cc code_page_test.cc subscribers_test.cc DEPS importers)
