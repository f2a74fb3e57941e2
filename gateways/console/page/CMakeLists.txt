# Bundles the page. esbuild only strips the types; scripts/lint checks them.

set(bundle ${CMAKE_CURRENT_BINARY_DIR}/bundle)
# Inter 4 renamed the file.
find_file(INTER_FONT NAMES InterVariable.ttf Inter-roman.var.ttf REQUIRED NO_DEFAULT_PATH
          PATHS /usr/share/fonts/truetype/inter-vf NO_CMAKE_FIND_ROOT_PATH NO_CACHE)
set(files app.css app.js icon.svg index.html inter.ttf line.js mixer.js)
list(TRANSFORM files PREPEND ${bundle}/)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.css *.html *.svg *.ts *.tsx)

add_custom_command(
  OUTPUT ${files}
  COMMAND ${CMAKE_COMMAND} -E env NODE_PATH=/usr/share/nodejs:/usr/share
          ${ESBUILD} app=main.tsx line=line/main.ts mixer=sound/mixer.ts --outdir=${bundle} --bundle
          --minify --target=es2020 --jsx=automatic --charset=utf8 --loader:.svg=text
          --external:/inter.ttf --define:process.env.NODE_ENV=\"production\" --log-level=warning
  COMMAND ${CMAKE_COMMAND} -E copy index.html icon.svg ${bundle}
  COMMAND ${CMAKE_COMMAND} -E copy ${INTER_FONT} ${bundle}/inter.ttf
  DEPENDS ${sources}
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
  COMMENT "Bundling the console's page"
  VERBATIM)
add_custom_target(console_page DEPENDS ${files})

set(page_folder ${bundle} PARENT_SCOPE)
set(page_files ${files} PARENT_SCOPE)
