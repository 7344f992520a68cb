"""Where each method comes from, keyed as in the table of methods."""

REFERENCES = {
    "Agresti & Caffo 2000": "The American Statistician 54, 280-288",
    "Cornfield 1956": "Third Berkeley Symposium on Mathematical Statistics and Probability 4, 135-148",
    "Farrington & Manning 1990": "Statistics in Medicine 9, 1447-1454",
    "Fleiss, Levin & Paik 2003": "Statistical Methods for Rates and Proportions, 3rd edition, Wiley",
    "Gart & Nam 1988": "Biometrics 44, 323-338",
    "Gart & Nam 1990": "Biometrics 46, 637-643",
    "Gart 1966": "Journal of the Royal Statistical Society B 28, 164-179",
    "Katz et al. 1978": "Biometrics 34, 469-474",
    "Koopman 1984": "Biometrics 40, 513-517",
    "Lancaster 1961": "Journal of the American Statistical Association 56, 223-234",
    "Miettinen & Nurminen 1985": "Statistics in Medicine 4, 213-226",
    "Newcombe 1998": "Statistics in Medicine 17, 873-890",
    "Walter 1975": "Biometrika 62, 371-374",
    "Woolf 1955": "Annals of Human Genetics 19, 251-253",
}
