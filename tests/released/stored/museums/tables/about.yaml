version: 1
name: The Harbour Museum
note: An invented museum. Its rooms and works do not exist, and its makers are unnamed workshops.
