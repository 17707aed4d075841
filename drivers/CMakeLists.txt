add_folder(drivers USES vocabulary)
