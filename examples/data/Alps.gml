graph [
  Network "Alps"
  Note "Made up for muc's example, in the layout of the Internet Topology Zoo"
  node [ id 0 label "Zurich" Longitude 8.54 Latitude 47.37 ]
  node [ id 1 label "Munich" Longitude 11.58 Latitude 48.14 ]
  node [ id 2 label "Vienna" Longitude 16.37 Latitude 48.21 ]
  node [ id 3 label "Ljubljana" Longitude 14.51 Latitude 46.06 ]
  node [ id 4 label "Milan" Longitude 9.19 Latitude 45.46 ]
  node [ id 5 label "Innsbruck" Longitude 11.39 Latitude 47.27 ]
  edge [ source 0 target 1 ]
  edge [ source 1 target 2 ]
  edge [ source 2 target 3 ]
  edge [ source 3 target 4 ]
  edge [ source 4 target 0 ]
  edge [ source 5 target 1 ]
  edge [ source 5 target 4 ]
  edge [ source 5 target 0 ]
]
