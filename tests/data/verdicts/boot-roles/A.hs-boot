module A where
data T a
