add_folder(recipes USES files)
