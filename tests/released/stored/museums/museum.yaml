version: 1
name: The Harbour Museum
note: An invented museum. Its rooms and works do not exist, and its makers are unnamed workshops.
rooms:
- id: hall
  name: Entrance Hall
  floor: '0'
  kind: hall
  x: '0'
  y: '0'
  area: '160'
  entrance: 'yes'
  exit: 'yes'
- id: finds
  name: Finds from the Harbour
  floor: '0'
  kind: gallery
  x: '-18'
  y: '0'
  area: '110'
- id: ships
  name: Ship Models
  floor: '0'
  kind: gallery
  x: '-18'
  y: '16'
  area: '130'
- id: court
  name: Sculpture Court
  floor: '0'
  kind: gallery
  x: '0'
  y: '16'
  area: '170'
- id: maps
  name: Map Room
  floor: '0'
  kind: gallery
  x: '18'
  y: '16'
  area: '90'
- id: glass
  name: Glass and Silver
  floor: '0'
  kind: gallery
  x: '36'
  y: '16'
  area: '70'
- id: shop
  name: Shop
  floor: '0'
  kind: shop
  x: '18'
  y: '0'
  area: '70'
  exit: 'yes'
- id: landing
  name: Upper Landing
  floor: '1'
  kind: hall
  x: '0'
  y: '16'
  area: '80'
- id: sea
  name: Sea Pieces
  floor: '1'
  kind: gallery
  x: '-18'
  y: '16'
  area: '130'
- id: faces
  name: Portraits
  floor: '1'
  kind: gallery
  x: '-18'
  y: '0'
  area: '110'
- id: modern
  name: Modern Art
  floor: '1'
  kind: gallery
  x: '0'
  y: '0'
  area: '140'
- id: prints
  name: Print Cabinet
  floor: '1'
  kind: gallery
  x: '18'
  y: '16'
  area: '60'
- id: tower
  name: Tower Room
  floor: '1'
  kind: gallery
  x: '36'
  y: '16'
  area: '50'
links:
- from: hall
  to: finds
  metres: '18'
  kind: door
- from: finds
  to: ships
  metres: '16'
  kind: door
- from: ships
  to: court
  metres: '18'
  kind: door
- from: hall
  to: court
  metres: '16'
  kind: door
- from: court
  to: maps
  metres: '18'
  kind: door
- from: maps
  to: glass
  metres: '18'
  kind: door
- from: maps
  to: shop
  metres: '16'
  kind: door
  one_way: 'yes'
- from: court
  to: landing
  metres: '20'
  kind: stairs
- from: hall
  to: modern
  metres: '8'
  kind: lift
- from: landing
  to: sea
  metres: '18'
  kind: door
- from: sea
  to: faces
  metres: '16'
  kind: door
- from: faces
  to: modern
  metres: '18'
  kind: door
- from: modern
  to: landing
  metres: '16'
  kind: door
- from: landing
  to: prints
  metres: '18'
  kind: door
- from: prints
  to: tower
  metres: '18'
  kind: stairs
artworks:
- id: '1'
  room: finds
  title: Bronze Anchor
  year: '-200'
  classification: Antiquity
  popularity: '55'
  material: bronze
- id: '2'
  room: finds
  title: Amphora with Dolphins
  year: '-450'
  classification: Antiquity
  popularity: '70'
  material: clay
- id: '3'
  room: finds
  title: Hoard of Ferry Tokens
  year: '1320'
  classification: Coin
  popularity: '15'
  material: lead
- id: '4'
  room: ships
  title: Model of a Herring Boat
  artist: Boatyard workshop
  year: '1780'
  classification: Model
  popularity: '60'
  material: oak
- id: '5'
  room: ships
  title: Model of the Last Lightship
  artist: Boatyard workshop
  year: '1911'
  classification: Model
  popularity: '35'
  material: pine
- id: '6'
  room: ships
  title: Figurehead of a Heron
  artist: Boatyard workshop
  year: '1840'
  classification: Sculpture
  popularity: '80'
  material: oak
- id: '7'
  room: court
  title: The Net Mender
  artist: Quarry workshop
  year: '1885'
  classification: Sculpture
  popularity: '85'
  material: marble
- id: '8'
  room: court
  title: Four Winds
  artist: Quarry workshop
  year: '1702'
  classification: Sculpture
  popularity: '45'
  material: sandstone
- id: '9'
  room: court
  title: Sleeping Seal
  artist: Quarry workshop
  year: '1930'
  classification: Sculpture
  popularity: '50'
  material: granite
- id: '10'
  room: maps
  title: Chart of the Sandbanks
  artist: Pilots' guild
  year: '1610'
  classification: Map
  popularity: '65'
  material: vellum
- id: '11'
  room: maps
  title: Globe with a Missing Island
  artist: Pilots' guild
  year: '1688'
  classification: Map
  popularity: '75'
  material: plaster
- id: '12'
  room: glass
  title: Goblet of the Pilots
  artist: Pilots' guild
  year: '1655'
  classification: Glass
  popularity: '40'
  material: glass
- id: '13'
  room: glass
  title: Salt Cellar as a Whale
  year: '1590'
  classification: Silver
  popularity: '58'
  material: silver
- id: '14'
  room: sea
  title: Storm over the Breakwater
  artist: Northern school
  year: '1668'
  classification: Painting
  popularity: '100'
  material: oil on canvas
- id: '15'
  room: sea
  title: Calm at Low Tide
  artist: Northern school
  year: '1651'
  classification: Painting
  popularity: '78'
  material: oil on panel
- id: '16'
  room: sea
  title: The Fleet Comes Home
  artist: Northern school
  year: '1720'
  classification: Painting
  popularity: '52'
  material: oil on canvas
- id: '17'
  room: faces
  title: Portrait of a Lighthouse Keeper
  artist: Northern school
  year: '1872'
  classification: Painting
  popularity: '90'
  material: oil on canvas
- id: '18'
  room: faces
  title: Portrait of Two Sisters
  artist: Southern school
  year: '1540'
  classification: Painting
  popularity: '68'
  material: oil on panel
- id: '19'
  room: faces
  title: Self-Portrait in a Café
  artist: Southern school
  year: '1905'
  classification: Painting
  popularity: '48'
  material: pastel
- id: '20'
  room: modern
  title: Cranes at Dusk
  artist: Dockside collective
  year: '1962'
  classification: Painting
  popularity: '72'
  material: acrylic
- id: '21'
  room: modern
  title: Tide Table No. 4
  artist: Dockside collective
  year: '1988'
  classification: Installation
  popularity: '30'
  material: steel
- id: '22'
  room: prints
  title: Twelve Views of the Quay
  artist: Northern school
  year: '1799'
  classification: Print
  popularity: '42'
  material: paper
- id: '23'
  room: prints
  title: The Great Wave Wall
  artist: Dockside collective
  year: '1953'
  classification: Print
  popularity: '25'
  material: paper
- id: '24'
  room: tower
  title: Panorama of the Estuary
  artist: Southern school
  year: '1890'
  classification: Painting
  popularity: '88'
  material: oil on canvas
