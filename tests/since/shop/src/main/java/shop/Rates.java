package shop;

interface Rates {
    int TAX = 20;
}
